package io.mirrormap.store;

import io.mirrormap.Verification;
import io.mirrormap.file.Control;
import io.mirrormap.file.Layout;
import io.mirrormap.file.MapFile;
import io.mirrormap.file.PageTable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;

/**
 * Checks a whole file and changes nothing: every entry's checksum, that a look-up finds it, the counts, and that each
 * owned byte is in exactly one block. A segment that is being written gets the check of its entries alone.
 */
final class Verifier {
    private static final int MAX_PROBLEMS = 100;

    private final MapFile file;
    private final Control control;
    private final PageTable table;
    private final Reader reader;
    private final SegmentLocks locks;
    private final Blocks blocks;

    Verifier(MapFile file, Reader reader, SegmentLocks locks, Blocks blocks) {
        this.file = file;
        this.control = file.control();
        this.table = file.pages().table();
        this.reader = reader;
        this.locks = locks;
        this.blocks = blocks;
    }

    /** With {@code alone}, the caller knows that nobody writes, so a held lock is a dead writer's. */
    Verification verify(boolean alone, IntConsumer segmentsDone) {
        List<String> problems = new ArrayList<>();
        if (file.changedWhileClosed()) {
            problems.add("the file's tables have changed since it was closed");
        }
        if (!file.descriptions().isSound()) {
            problems.add("one of the two copies of the header is damaged");
        }
        if (table.end() < Layout.FIRST_PAGE || !file.heap().holds(table.end() - 1, 1)) {
            return new Findings(0, 0, List.of("the file is shorter than its header says"));
        }
        long entries = 0;
        long damaged = 0;
        for (int segment = 0; segment < Segments.COUNT; segment++) {
            Verification part = alone ? inspect(segment) : inspectInUse(segment);
            entries += part.entries();
            damaged += part.damagedEntries();
            part.problems().stream().limit(MAX_PROBLEMS - problems.size()).forEach(problems::add);
            segmentsDone.accept(segment + 1);
        }
        return new Findings(entries, damaged, problems);
    }

    /** Believes a finding only if the segment stood still, and a fault only if it is found twice. */
    private Verification inspectInUse(int segment) {
        Verification previous = null;
        for (int attempt = 0; attempt < 2 && !locks.isHeld(segment); attempt++) {
            long sequence = reader.sequence(segment);
            long version = reader.version(segment);
            Verification found = inspect(segment);
            if (locks.isHeld(segment)
                    || !reader.isUnchanged(segment, version)
                    || reader.sequence(segment) != sequence) {
                break;
            }
            if (found.isSound() || found.equals(previous)) {
                return found;
            }
            previous = found;
        }
        return scan(segment);
    }

    private Verification inspect(int segment) {
        List<String> problems = new ArrayList<>();
        Census census = new Census(file, segment);
        long damaged = 0;
        try {
            damaged = census.take(true, (slot, address) -> {
                if (problems.size() < MAX_PROBLEMS) {
                    problems.add("the entry at " + address + " is damaged");
                }
            });
            if (damaged == 0 && !locks.isHeld(segment)) {
                checkBookkeeping(segment, census, problems);
            }
        } catch (DamageFound e) {
            problems.add(e.getMessage());
        } catch (IndexOutOfBoundsException e) {
            problems.add("an address leads out of the file");
        }
        problems.replaceAll(problem -> "segment " + segment + ": " + problem);
        return new Findings(census.entries, damaged, problems);
    }

    private void checkBookkeeping(int segment, Census census, List<String> problems) {
        int header = Layout.segment(segment);
        expect("entries", control.get(header + Layout.SEGMENT_ENTRIES), census.entries, problems);
        expect("bytes", control.get(header + Layout.SEGMENT_ENTRY_BYTES), census.entryBytes, problems);
        expect("tombstones", control.get(header + Layout.SEGMENT_TOMBSTONES), census.tombstones, problems);
        expect(
                "tombstone bytes",
                control.get(header + Layout.SEGMENT_TOMBSTONE_BYTES),
                census.tombstoneBytes,
                problems);
        expect("used slots", control.get(header + Layout.SEGMENT_USED_SLOTS), census.usedSlots, problems);
        long nextExpiry = control.get(header + Layout.SEGMENT_NEXT_EXPIRY);
        if (census.nextExpiry != 0 && (nextExpiry == 0 || nextExpiry > census.nextExpiry)) {
            problems.add("an entry expires before the segment expects one to");
        }
        if (control.get(header + Layout.SEGMENT_VERSION) < 0) {
            problems.add("its rebuilding was not finished");
        }
        if (census.lastSequence > reader.sequence(segment)) {
            problems.add("an entry has a greater sequence than the segment");
        }
        BlockList all = census.blocks;
        blocks.addUnused(segment, all);
        all.sort();
        long inBlocks = 0;
        for (int i = 0; i < all.count(); i++) {
            inBlocks += all.end(i) - all.start(i);
            if (!table.owns(PageTable.ownerFor(segment), all.start(i), all.end(i) - all.start(i))) {
                throw new DamageFound("the free block", all.start(i));
            }
        }
        if (all.overlaps()) {
            problems.add("two blocks overlap");
        }
        long[] owned = {0};
        table.forEachRun(PageTable.ownerFor(segment), (start, end) -> owned[0] += end - start);
        expect("owned bytes", control.get(header + Layout.SEGMENT_OWNED_BYTES), owned[0], problems);
        expect("bytes in blocks", owned[0], inBlocks, problems);
    }

    private Verification scan(int segment) {
        TagScan scan = new TagScan(file, reader);
        Fetcher fetcher = new Fetcher(file, reader, locks, true);
        long entries = 0;
        scan.start(segment, 0, 0);
        for (int tag = scan.next(); tag >= 0; tag = scan.next()) {
            for (EntryView entry = fetcher.all(segment, tag, 1); entry != null; entry = fetcher.nextPending()) {
                entries += entry.isTombstone() ? 0 : 1;
            }
        }
        long damaged = fetcher.damaged();
        return new Findings(
                entries,
                damaged,
                damaged == 0 ? List.of() : List.of("segment " + segment + ": " + damaged + " entries are damaged"));
    }

    private static void expect(String what, long expected, long found, List<String> problems) {
        if (expected != found) {
            problems.add("there should be " + expected + " " + what + ", and there are " + found);
        }
    }
}
