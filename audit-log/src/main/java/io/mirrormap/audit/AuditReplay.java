package io.mirrormap.audit;

import io.mirrormap.MapFileException;
import io.mirrormap.codec.shape.Shapes;
import io.mirrormap.feed.Replica;
import io.mirrormap.file.MapFile;
import io.mirrormap.store.EntryView;
import io.mirrormap.store.Outcome;
import io.mirrormap.store.Store;
import io.mirrormap.store.StoreOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Builds a new map file from logged events, choosing between writes of one key by their stamps, as a peer does.
 *
 * <p>A log holds what its host sent, which is mostly that host's own writes. To rebuild a whole map, replay the logs
 * of all its hosts together.
 */
public final class AuditReplay {
    /** What a replay did. Immutable. Only MirrorMap implements this interface; it may gain methods. */
    public interface Result {
        /** {@return how many events were chosen} */
        long events();

        /** {@return how many events the chosen gaps lack; unless it is 0, keys may be stale or missing} */
        long missingEvents();

        /** {@return how many entries the new map holds} */
        long entries();

        /** {@return a line for each damaged part of the log, up to a hundred; keys may then be stale or missing} */
        List<String> problems();
    }

    private record Done(long events, long missingEvents, long entries, List<String> problems) implements Result {}

    private static final int MAX_PROBLEMS = 100;

    private final Store store;
    private final Replica replica;
    private final List<String> problems = new ArrayList<>();
    private String map = "";
    private String keyShape = "";
    private String valueShape = "";
    private long events;
    private long missingEvents;

    private AuditReplay(Store store) {
        this.store = store;
        this.replica = new Replica(store);
    }

    /**
     * Reads to the end of the log and applies the chosen events. The file belongs to no cluster, and appears only once
     * it is complete. Entries keep their expiry times, so those that have expired by now are absent.
     *
     * @param file where to put the map, which must not exist
     * @param reader the log
     * @param chosen which records count, for example those of one map up to some time
     * @throws IllegalArgumentException if no event is chosen, or events of several maps are
     * @throws MapFileException if the file exists or cannot be written
     */
    public static Result into(Path file, AuditReader reader, Predicate<? super AuditRecord> chosen) {
        if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
            throw new MapFileException(file + " exists; replay into a new file");
        }
        Path draft = file.resolveSibling(
                file.getFileName() + ".replay-" + ProcessHandle.current().pid() + "-" + System.nanoTime());
        try {
            try {
                Result result = build(draft, reader, chosen);
                Files.move(draft, file);
                return result;
            } finally {
                Files.deleteIfExists(draft);
                Files.deleteIfExists(MapFile.sidecarOf(draft));
            }
        } catch (IOException e) {
            throw new MapFileException("cannot write " + file + ": " + e, e);
        }
    }

    private static Result build(Path draft, AuditReader reader, Predicate<? super AuditRecord> chosen) {
        // Housekeeping would purge tombstones that must still turn away older writes further on in the log.
        try (Store store = Store.open(draft, new StoreOptions().create(true).housekeeping(false))) {
            AuditReplay replay = new AuditReplay(store);
            for (AuditRecord record = replay.next(reader); record != null; record = replay.next(reader)) {
                if (chosen.test(record)) {
                    replay.accept(record);
                }
            }
            return replay.finish();
        }
    }

    private @Nullable AuditRecord next(AuditReader reader) {
        while (true) {
            try {
                return reader.next();
            } catch (DamagedLogException e) {
                if (problems.size() < MAX_PROBLEMS) {
                    problems.add(String.valueOf(e.getMessage()));
                }
            }
        }
    }

    private void accept(AuditRecord record) {
        if (!map.isEmpty() && !map.equals(record.map())) {
            throw new IllegalArgumentException("a file takes one map, and the events are of \"" + Shapes.excerpt(map)
                    + "\" and \"" + Shapes.excerpt(record.map()) + "\"");
        }
        map = record.map();
        if (record instanceof AuditGap gap) {
            missingEvents += gap.missingEvents();
            return;
        }
        AuditEvent event = (AuditEvent) record;
        if (!event.keyShape().equals(keyShape) || !event.valueShape().equals(valueShape)) {
            keyShape = event.keyShape();
            valueShape = event.valueShape();
            store.adoptShapes(keyShape, valueShape);
        }
        apply(event.entry());
        events++;
    }

    private void apply(EntryView entry) {
        Outcome outcome = Outcome.BUSY;
        if (replica.tryLock(entry.segment())) {
            try {
                outcome = replica.apply(entry, Long.MAX_VALUE);
            } finally {
                replica.unlock(entry.segment());
            }
        }
        if (outcome == Outcome.BUSY) {
            throw new MapFileException(store.path() + " was opened by another process during the replay");
        }
    }

    private Result finish() {
        if (events == 0) {
            throw new IllegalArgumentException(
                    "there is no event to replay" + (problems.isEmpty() ? "" : ", and " + problems.get(0)));
        }
        store.housekeep();
        store.force();
        return new Done(events, missingEvents, store.statistics().entries(), List.copyOf(problems));
    }
}
