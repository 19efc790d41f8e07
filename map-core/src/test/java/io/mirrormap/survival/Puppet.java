package io.mirrormap.survival;

import io.mirrormap.MirrorMap;
import io.mirrormap.file.StoreHook;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** A process that does to a map what its parent tells it, and answers with the result or the exception. */
final class Puppet {
    private static final BufferedReader COMMANDS =
            new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));

    private final Path path;
    private MirrorMap<String, String> map;

    private Puppet(Path path) {
        this.path = path;
        this.map = open(path);
    }

    static MirrorMap<String, String> open(Path path) {
        return MirrorMap.builder(String.class, String.class)
                .lockTimeout(Duration.ofMillis(300))
                .open(path);
    }

    static Jvm start(List<String> launcher, Path path) throws IOException {
        return Jvm.light(launcher, Puppet.class, path);
    }

    public static void main(String[] arguments) throws IOException {
        System.setProperty("io.mirrormap.storeHook", "true");
        Puppet puppet = new Puppet(Path.of(arguments[0]));
        for (String line = COMMANDS.readLine(); line != null; line = COMMANDS.readLine()) {
            try {
                Jvm.say(puppet.obey(line.split(" ", 3)));
            } catch (RuntimeException e) {
                Jvm.say(e);
            }
        }
    }

    private Object obey(String[] words) throws IOException {
        return switch (words[0]) {
            case "pid" -> ProcessHandle.current().pid();
            case "get" -> map.get(words[1]);
            case "put" -> map.put(words[1], words[2]);
            case "put-slowly" -> {
                stopInTheNextWrite();
                yield map.put(words[1], words[2]);
            }
            case "copy" -> {
                Files.copy(path.resolveSibling(words[1]), path.resolveSibling(words[2]));
                yield "copied";
            }
            case "reopen" -> {
                map.close();
                map = open(path);
                yield "open";
            }
            default -> throw new IllegalArgumentException(words[0]);
        };
    }

    /** The first store takes the lock. Before the third, this says so and waits for a line. */
    private static void stopInTheNextWrite() {
        Thread writer = Thread.currentThread();
        int[] stores = {0};
        StoreHook.install(() -> {
            if (Thread.currentThread() == writer && ++stores[0] == 3) {
                Jvm.say("holding");
                try {
                    COMMANDS.readLine();
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            }
        });
    }
}
