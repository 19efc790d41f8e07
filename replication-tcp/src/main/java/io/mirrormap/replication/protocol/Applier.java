package io.mirrormap.replication.protocol;

import io.mirrormap.MapFullException;
import io.mirrormap.feed.Replica;
import io.mirrormap.replication.spi.SendReason;
import io.mirrormap.store.EntryView;
import io.mirrormap.store.LargeEntry;
import io.mirrormap.store.Outcome;
import org.jspecify.annotations.Nullable;

/** Writes one peer's entries into the map, a run under one lock, and tells conflicts from ordinary writes. */
final class Applier {
    /** The segment is locked or the disk is full. */
    static final int PUT_OFF = -1;

    private static final int LOCK_TRIES = 4;
    /** A large entry is dearer to ask for again. */
    private static final int LARGE_LOCK_TRIES = 64;

    private final Context context;
    private final MapReplication map;
    private final Replica replica;
    private final PeerRecord record;
    private final EntryView entry = new EntryView();
    private @Nullable ConflictObserver observer;
    private @Nullable EntryView winner;
    private @Nullable EntryView loser;
    private long settled;
    private boolean quiet;
    private int received;
    private int applied;
    private int repaired;
    private long receivedBytes;

    Applier(Context context, MapReplication map, PeerRecord record) {
        this.context = context;
        this.map = map;
        this.record = record;
        replica = map.replica;
    }

    /** Returns the number of entries, or {@link #PUT_OFF}, in which case some may have been written. */
    int applyRun(int segment, SendReason reason, byte[] bytes, int start, int end) {
        int before = received;
        int position = start;
        while (position < end) {
            if (!lock(segment, LOCK_TRIES)) {
                return PUT_OFF;
            }
            try {
                while (position < end && loser == null) {
                    if (!entry.wrap(bytes, position, end - position)
                            || !entry.isWhole()
                            || entry.segment() != segment) {
                        throw new ProtocolException("an entry is malformed");
                    }
                    if (!judge(replica.apply(entry, settled), entry, reason)) {
                        return PUT_OFF;
                    }
                    position += entry.length();
                    receivedBytes += entry.length();
                }
            } catch (MapFullException e) {
                return onFull(e);
            } finally {
                unlock(segment);
            }
            reportConflict();
        }
        return received - before;
    }

    /** Reserves room for a large entry, or returns null if it must be put off. */
    @Nullable
    LargeEntry stage(EntryView head) {
        try {
            LargeEntry staged = replica.stage(head);
            for (int tries = 0; staged == null && tries < LOCK_TRIES; tries++) {
                staged = replica.stage(head);
            }
            return staged;
        } catch (MapFullException e) {
            onFull(e);
            return null;
        }
    }

    /** Returns 1, or {@link #PUT_OFF}. */
    int applyLarge(SendReason reason, EntryView head, LargeEntry staged) {
        int segment = head.segment();
        if (!lock(segment, LARGE_LOCK_TRIES)) {
            return PUT_OFF;
        }
        try {
            if (!judge(replica.apply(staged, settled), head, reason)) {
                return PUT_OFF;
            }
        } catch (MapFullException e) {
            return onFull(e);
        } finally {
            unlock(segment);
        }
        reportConflict();
        return 1;
    }

    void publishCounts() {
        record.add(Counter.RECEIVED, received);
        record.add(Counter.RECEIVED_BYTES, receivedBytes);
        record.add(Counter.APPLIED, applied);
        record.add(Counter.IGNORED, received - applied);
        record.add(Counter.REPAIRED, repaired);
        received = 0;
        receivedBytes = 0;
        applied = 0;
        repaired = 0;
    }

    private boolean lock(int segment, int maxTries) {
        map.alarm.disarm();
        if (!replica.tryLock(segment, maxTries)) {
            return false;
        }
        map.watch.observe(segment);
        settled = map.watch.settled(segment);
        quiet = true;
        observer = map.conflictObserver;
        replica.keepLosers(observer != null);
        return true;
    }

    private void unlock(int segment) {
        map.watch.onApplied(segment, quiet);
        replica.unlock(segment);
    }

    /** Accounts for one entry. Returns false if it has to come again. */
    private boolean judge(Outcome outcome, EntryView incoming, SendReason reason) {
        if (outcome == Outcome.BUSY) {
            return false;
        }
        if (outcome == Outcome.DAMAGED) {
            throw new ProtocolException("an entry has a bad checksum");
        }
        received++;
        if (outcome == Outcome.APPLIED) {
            onApplied(incoming, reason);
        } else if (incoming.isTombstone() && incoming.expiry() != 0) {
            if (outcome == Outcome.DUPLICATE && incoming.expiry() >= map.store.now()) {
                map.ledger.hold(incoming.expiry());
            }
        } else if (outcome == Outcome.IGNORED && reason == SendReason.LIVE && incoming.origin() == record.hostId) {
            EntryView local = replica.find(incoming.array(), incoming.keyOffset(), incoming.keyLength());
            if (local != null && local.origin() != record.hostId) {
                onConflict(local, incoming);
            }
        }
        return true;
    }

    private void onApplied(EntryView incoming, SendReason reason) {
        applied++;
        repaired += reason == SendReason.REPAIR ? 1 : 0;
        long owedSequence = replica.replacedOwedSequence();
        quiet &= owedSequence <= settled && !incoming.isTombstone();
        int ownHostId = context.settings.hostId;
        if (owedSequence > settled
                && replica.replacedOrigin() == ownHostId
                && incoming.origin() == record.hostId
                && owedSequence > record.acknowledged(incoming.segment())) {
            onConflict(incoming, observer == null ? null : replica.loser());
        }
    }

    private void onConflict(EntryView won, @Nullable EntryView lost) {
        record.add(Counter.CONFLICTS, 1);
        if (observer != null) {
            winner = won;
            loser = lost;
        }
    }

    private void reportConflict() {
        EntryView lost = loser;
        loser = null;
        if (observer != null && winner != null && lost != null) {
            try {
                observer.onConflict(record.hostId, winner, lost);
            } catch (RuntimeException e) {
                context.log.error("conflict " + map.name(), "a conflict listener of " + map + " threw", e);
            }
        }
    }

    private int onFull(MapFullException failure) {
        record.add(Counter.FAILURES, 1);
        map.onWriteFailed(failure);
        return PUT_OFF;
    }
}
