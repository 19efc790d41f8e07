package io.mirrormap.cli.transfer;

import io.mirrormap.cli.map.MapFiles;
import io.mirrormap.cli.map.Types;
import io.mirrormap.cli.terminal.CommandException;
import io.mirrormap.file.Settings;
import io.mirrormap.store.Draft;
import io.mirrormap.store.Store;
import io.mirrormap.store.StoreOptions;
import io.mirrormap.store.Writer;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The map that {@code load} fills. It is made, or given its types, only when there is something to put in it, so that
 * input which is wrong from the start leaves nothing behind. It writes to the store, since the map's API takes an expiry
 * only as a time from now.
 */
final class Destination implements AutoCloseable {
    private final Path file;
    private final Types requested;
    private final boolean dryRun;
    private final Draft draft = new Draft();
    private Types stored;
    private @Nullable Types pending;
    private @Nullable Store store;
    private long written;
    private long expired;

    Destination(Path file, Types requested, boolean dryRun) {
        this.file = file;
        this.requested = requested;
        this.dryRun = dryRun;
        this.stored = MapFiles.typesIfAny(file);
    }

    /** The types by which to read the input, given those that it names. */
    Types settle(Types named) {
        Types types = requested.or(named).toWriteInto(stored);
        pending = types;
        return types;
    }

    void write(Row row) {
        if (row.expiry() != 0 && row.expiry() <= TimeUnit.MILLISECONDS.toMicros(System.currentTimeMillis())) {
            expired++;
            return;
        }
        draft.key(row.key(), 0, row.key().length);
        if (!dryRun) {
            Store open = open();
            Settings settings = open.settings();
            long timeToLive = TimeUnit.MICROSECONDS.convert(settings.timeToLive());
            long now = open.now();
            long usual = timeToLive == 0 ? 0 : now + Math.min(timeToLive, Long.MAX_VALUE - now);
            draft.value(row.value(), 0, row.value().length, row.expiry() == 0 ? usual : row.expiry());
            if (settings.isCapped()) {
                open.caps().write(settings, draft, Writer.ALWAYS, null, false);
            } else {
                open.writer().write(draft, Writer.ALWAYS, null, false);
            }
        }
        written++;
    }

    /** Makes the map even if the input had no entries, and puts what was loaded on the disk. */
    void finish() {
        if (!dryRun) {
            open().force();
        }
    }

    private Store open() {
        if (store == null) {
            store = Store.open(file, new StoreOptions());
        }
        if (pending != null) {
            if (store.settings().partitioned()) {
                throw new CommandException(file + " is one host's part of a partitioned map, which only its node may"
                        + " write; use 'mirrormap put --config FILE --map NAME'");
            }
            store.adoptShapes(pending.keyShape(), pending.valueShape());
            stored = MapFiles.typesOf(store);
            pending = null;
        }
        return store;
    }

    long written() {
        return written;
    }

    long expired() {
        return expired;
    }

    long size() {
        return open().statistics().entries();
    }

    @Override
    public void close() {
        if (store != null) {
            store.close();
        }
    }
}
