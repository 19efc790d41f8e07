package io.mirrormap.partition.history;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.mirrormap.OutcomeUnknownException;
import io.mirrormap.partition.PartitionUnavailableException;
import io.mirrormap.partition.history.Event.Kind;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/**
 * Threads that use a map at random and log each operation before and after, so that the log outlives a kill. One write
 * in ten goes to a key of its own, where no later write can hide its loss. Times are {@code System.nanoTime}, which
 * the processes of one machine share.
 */
public final class Workload implements AutoCloseable {
    private static final int SHARED_KEYS = 200;
    private static final int MAX_OPERATIONS = 1_000_000;
    private static final long PAUSE_NS = 2_000_000;

    private final ConcurrentMap<String, Long> map;
    private final List<CompletableFuture<Void>> threads = new ArrayList<>();
    private volatile boolean running = true;

    public Workload(ConcurrentMap<String, Long> map, Path folder, int threadCount) {
        this.map = map;
        for (int i = 0; i < threadCount; i++) {
            Path log = folder.resolve(UUID.randomUUID() + ".history");
            threads.add(CompletableFuture.runAsync(() -> run(log), task -> new Thread(task, "workload").start()));
        }
    }

    private void run(Path log) {
        SplittableRandom random = new SplittableRandom();
        Map<String, Long> lastSeen = new HashMap<>();
        try (OutputStream out = new FileOutputStream(log.toFile())) {
            for (int i = 0; i < MAX_OPERATIONS && running; i++) {
                long value = random.nextLong(2, Long.MAX_VALUE);
                boolean own = random.nextInt(20) == 0;
                String key = own ? "own" + value : "shared" + random.nextInt(SHARED_KEYS);
                Kind kind = own ? Kind.PUT : random.nextBoolean() ? Kind.GET : Kind.values()[random.nextInt(1, 5)];
                long expected = lastSeen.getOrDefault(key, 1L);
                out.write((kind + " " + key + " " + value + " " + expected + " " + System.nanoTime() + " ")
                        .getBytes(US_ASCII));
                String outcome;
                try {
                    Long result = call(kind, key, value, expected);
                    outcome = (result == null ? 0 : result) + " " + System.nanoTime();
                    if (kind == Kind.GET && result != null) {
                        lastSeen.put(key, result);
                    }
                } catch (PartitionUnavailableException e) {
                    outcome = "refused";
                } catch (OutcomeUnknownException e) {
                    outcome = "unknown";
                }
                out.write((outcome + " .\n").getBytes(US_ASCII));
                LockSupport.parkNanos(PAUSE_NS);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Long call(Kind kind, String key, long value, long expected) {
        return switch (kind) {
            case GET -> map.get(key);
            case PUT -> map.put(key, value);
            case PUT_IF_ABSENT -> map.putIfAbsent(key, value);
            case REMOVE -> map.remove(key);
            case SWAP -> Long.valueOf(map.replace(key, expected, value) ? 1 : 0);
        };
    }

    /** All that the workloads in a folder did. A refused write is left out, so the check fails if it took effect. */
    public static List<Event> read(Path folder) throws IOException {
        List<Event> events = new ArrayList<>();
        try (Stream<Path> files = Files.list(folder)) {
            for (Path file :
                    files.filter(path -> path.toString().endsWith(".history")).toList()) {
                for (String line : Files.readAllLines(file)) {
                    String[] words = line.split(" ");
                    boolean answered = words.length == 8;
                    if (answered || (words.length >= 5 && !line.contains("refused") && !words[0].equals("GET"))) {
                        events.add(new Event(
                                Kind.valueOf(words[0]),
                                words[1],
                                Long.parseLong(words[2]),
                                Long.parseLong(words[3]),
                                answered ? Long.parseLong(words[5]) : 0,
                                Long.parseLong(words[4]),
                                answered ? Long.parseLong(words[6]) : Event.NEVER));
                    }
                }
            }
        }
        return events;
    }

    /** Stops the threads, and throws whatever unexpected one of them met. */
    @Override
    public void close() {
        running = false;
        threads.forEach(CompletableFuture::join);
    }
}
