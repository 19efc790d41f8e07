package io.mirrormap.cli.transfer;

import com.fasterxml.jackson.core.JsonGenerator;
import io.mirrormap.cli.json.Json;
import io.mirrormap.cli.map.MapFiles;
import io.mirrormap.cli.map.Types;
import io.mirrormap.cli.terminal.CommandException;
import io.mirrormap.cli.terminal.Failures;
import io.mirrormap.cli.terminal.Progress;
import io.mirrormap.cli.terminal.Subcommand;
import io.mirrormap.cli.terminal.Text;
import io.mirrormap.codec.DecodeException;
import io.mirrormap.feed.FeedReader;
import io.mirrormap.store.EntryView;
import io.mirrormap.store.Fetcher;
import io.mirrormap.store.Segments;
import io.mirrormap.store.Store;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code mirrormap dump}. */
@Command(
        name = "dump",
        description = {
            "Print a map's entries as JSON Lines.",
            "The first line names the types. Exits 1 if damaged entries had to be left out."
        },
        footer = {"%nExample:", "  mirrormap dump data/1/fx.mirror > fx.jsonl"})
public final class DumpCommand extends Subcommand {
    @Parameters(paramLabel = "MAP", description = "The map file.")
    Path map;

    private long undecodable;

    @Override
    public Integer call() throws IOException {
        long damaged;
        try (Store store = MapFiles.read(map);
                JsonGenerator json = Json.lines(terminal().outBytes())) {
            if (store.settings().partitioned()) {
                terminal().err().println("mirrormap: the map is partitioned, so this is only the part on this host");
            }
            damaged = dump(store, json);
        }
        if (damaged > 0) {
            terminal()
                    .err()
                    .println("mirrormap: left out " + Text.count(damaged, "damaged entry", "damaged entries")
                            + "; see 'mirrormap verify'");
        }
        return damaged == 0 ? OK : NO;
    }

    /** Returns how many entries were damaged. */
    private long dump(Store store, JsonGenerator json) throws IOException {
        Types types = MapFiles.typesOf(store);
        if (!types.isKnown()) {
            if (store.statistics().entries() > 0) {
                throw new CommandException(
                        map + " has entries but no types yet; open it once with the program that uses it");
            }
            return 0;
        }
        JsonLines.writeHeader(json, types);
        FeedReader feed = new FeedReader(store);
        Fetcher fetcher = store.newFetcher(true);
        // On a screen the entries themselves show the progress, and a bar would garble them.
        try (Progress progress = terminal().isScreen() ? null : terminal().progress("dumping", Segments.COUNT)) {
            for (int segment = 0; segment < Segments.COUNT; segment++) {
                feed.start(segment, 0);
                for (EntryView entry = feed.next(); entry != null; entry = feed.next()) {
                    Row row = read(entry, fetcher, store.now());
                    if (row != null) {
                        types = write(json, store, types, row);
                    }
                }
                if (progress != null) {
                    progress.update(segment + 1);
                }
            }
        }
        return feed.damaged() + fetcher.damaged() + undecodable;
    }

    /** Writes an entry or counts it as left out, and returns the types, which a newer program may extend meanwhile. */
    private Types write(JsonGenerator json, Store store, Types types, Row row) throws IOException {
        try {
            JsonLines.writeEntry(json, types, row);
            return types;
        } catch (DecodeException e) {
            Types grown = MapFiles.typesOf(store);
            if (!grown.valueShape().equals(types.valueShape())) {
                JsonLines.writeHeader(json, grown);
                return write(json, store, grown, row);
            }
            if (undecodable++ == 0) {
                terminal()
                        .err()
                        .println("mirrormap: an entry does not fit the map's types: "
                                + Text.printable(Failures.describe(e)));
            }
            return types;
        }
    }

    /** Null unless the key has a value. A large one is read apart from its head, and again if it changed meanwhile. */
    private static @Nullable Row read(EntryView first, Fetcher fetcher, long now) {
        byte[] key = Arrays.copyOfRange(first.array(), first.keyOffset(), first.keyOffset() + first.keyLength());
        for (EntryView entry = first; entry != null && entry.isLiveAt(now); entry = fetcher.find(key, 0, key.length)) {
            byte[] value = new byte[entry.valueLength()];
            if (entry.isWhole()) {
                System.arraycopy(entry.array(), entry.valueOffset(), value, 0, value.length);
            }
            if (entry.isWhole() || fetcher.readValue(entry, 0, value, 0, value.length)) {
                return new Row(key, value, entry.expiry());
            }
        }
        return null;
    }
}
