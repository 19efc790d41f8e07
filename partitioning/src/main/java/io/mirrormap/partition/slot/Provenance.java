package io.mirrormap.partition.slot;

import io.mirrormap.feed.Replica;
import io.mirrormap.partition.table.LaterVersionException;
import io.mirrormap.partition.table.MapFile;
import io.mirrormap.store.PeerState;
import java.security.SecureRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Tells whether a file still holds all that it did when the table last heard of it.
 *
 * <p>Each run writes a random mark into the file, and then has the table record it. A wiped file lacks the table's mark,
 * and so does a copy from before that run. The file keeps its earlier marks too, as a run may end before it is heard.
 */
public final class Provenance {
    private static final int VERSION = 1;
    private static final int VERSION_WORD = 0;
    private static final int NEXT_MARK_WORD = 1;
    private static final int FIRST_MARK_WORD = 2;
    private static final int MARKS = 512;

    private final Replica replica;
    private final PeerState words;
    private long mark;
    private volatile long knownDamagedEntries;
    private volatile boolean damaged;

    Provenance(Replica replica) {
        this.replica = replica;
        this.words = replica.peer(0);
        this.knownDamagedEntries = replica.damagedEntries();
        if (words.word(VERSION_WORD) == 0) {
            words.word(VERSION_WORD, VERSION);
        }
        LaterVersionException.check(
                "the record of partitioning in " + replica.store().path(), words.word(VERSION_WORD), VERSION);
    }

    /** Whether this is the file of that record, with nothing lost since. */
    public boolean continues(@Nullable MapFile recorded) {
        return recorded != null
                && recorded.salvageId() == replica.salvages()
                && recorded.damagedEntries() == knownDamagedEntries
                && markWords().anyMatch(word -> words.word(word) == recorded.mark());
    }

    /** The record of this run. The first call marks the file. */
    public MapFile describe(String map, int replicationFactor) {
        if (mark == 0) {
            mark = new SecureRandom().nextLong(1, Long.MAX_VALUE);
            int next = Math.floorMod(words.word(NEXT_MARK_WORD), MARKS);
            words.word(FIRST_MARK_WORD + next, mark);
            words.word(NEXT_MARK_WORD, next + 1);
        }
        boolean hasEntries = replica.store().statistics().entries() > 0;
        return new MapFile(map, mark, replica.salvages(), knownDamagedEntries, hasEntries, replicationFactor);
    }

    /** Whether an entry has been lost that the cluster has not been told of. Until then nothing may be served. */
    public boolean isDamaged() {
        return damaged || replica.damagedEntries() != knownDamagedEntries;
    }

    /** A reader has passed over a damaged entry, which the file may not have counted yet. Any thread. */
    void noteDamage() {
        damaged = true;
    }

    /** Makes the file one that continues no record, so that the next announcement reports the loss. */
    public void acceptDamage() {
        if (isDamaged()) {
            markWords().forEach(word -> words.word(word, 0));
            mark = 0;
            knownDamagedEntries = replica.damagedEntries();
            damaged = false;
        }
    }

    private static IntStream markWords() {
        return IntStream.range(FIRST_MARK_WORD, FIRST_MARK_WORD + MARKS);
    }
}
