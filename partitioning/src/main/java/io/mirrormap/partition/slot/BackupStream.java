package io.mirrormap.partition.slot;

import io.mirrormap.codec.ByteSink;
import io.mirrormap.feed.FeedReader;
import io.mirrormap.partition.Migration;
import io.mirrormap.partition.link.Kind;
import io.mirrormap.partition.link.Peer;
import io.mirrormap.partition.request.Reply;
import io.mirrormap.partition.table.Reports;
import io.mirrormap.store.EntryView;
import java.lang.System.Logger.Level;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The primary's end of the stream of one slot to one other host: a cursor on the change feed.
 *
 * <p>One path serves a failover, a restart, a returning host and a move. The two copies are compared by digest. If they
 * differ, the other host's is overwritten in acknowledged chunks and compared again. From then on it follows the feed.
 *
 * <pre>
 * IDLE -> DIGESTING -> CHECKING -> LIVE
 *             ^           |
 *        CATCHING_UP <- COPYING
 * </pre>
 */
final class BackupStream {
    private static final System.Logger LOG = System.getLogger(BackupStream.class.getName());
    private static final long RETRY_NS = TimeUnit.MILLISECONDS.toNanos(20);
    private static final int MAX_RETRY_DOUBLINGS = 6;
    private static final int MAX_CHUNK_BYTES = 256 << 10;

    private enum State {
        IDLE,
        DIGESTING,
        CHECKING,
        COPYING,
        CATCHING_UP,
        LIVE
    }

    private final Holding holding;
    private final int slot;
    private final long epoch;
    private final Peer peer;
    private final long life;
    private final FeedReader reader;

    private State state = State.IDLE;
    private long id;
    private int linkNumber;
    private int refusals;
    private long retryAtNs;
    private boolean copied;
    private boolean reading;
    private @Nullable Digest digest;
    private long checkedAtRevision;

    /** The sequences through which changes have been sent, have arrived, and are on a copy that was found equal. */
    private long sent;

    private long received;
    private long confirmed;
    private long lastProgressNs;

    /** The body of the chunk that has not been acknowledged yet, which is where a broken copy resumes. */
    private byte @Nullable [] chunk;

    private boolean chunkLost;
    private int chunkEntries;
    private int throttledBytes;
    private long entriesCopied;
    private @Nullable Migration move;
    private boolean hasTurn;

    /** A stream to one run of a host. */
    BackupStream(Holding holding, int slot, long epoch, int hostId, long life, long nowNs) {
        this.holding = holding;
        this.slot = slot;
        this.epoch = epoch;
        this.peer = holding.peers().get(hostId);
        this.life = life;
        this.reader = holding.file().newReader();
        this.lastProgressNs = nowNs;
    }

    int hostId() {
        return peer.id();
    }

    long life() {
        return life;
    }

    boolean isLive() {
        return state == State.LIVE;
    }

    /** Whether the slot must not change, because its digest is being taken. */
    boolean isDigesting() {
        return state == State.DIGESTING;
    }

    long confirmed() {
        return confirmed;
    }

    long checkedAtRevision() {
        return checkedAtRevision;
    }

    /** Tombstones after this sequence have yet to reach the host. */
    long purgeLimit() {
        return state == State.IDLE ? Long.MAX_VALUE : received;
    }

    /** For how long the host has owed an answer. */
    long stalledNs(long nowNs) {
        if (state == State.LIVE && confirmed == holding.file().sequence(slot)) {
            lastProgressNs = nowNs;
        }
        return nowNs - lastProgressNs;
    }

    /** The move that this stream makes, or null if the host was in sync to begin with or is by now. */
    @Nullable
    Migration move() {
        return move;
    }

    /**
     * Sends what is due.
     *
     * @param needed whether writes wait for this host, so that its copy must be neither throttled nor paused
     * @return whether there is more to do at once
     */
    boolean pump(boolean needed, boolean paused, long revision, long nowNs) {
        if (peer.linkNumber() != linkNumber) {
            rewind();
        }
        if (peer.life() != life) {
            giveUpTurn();
            return false;
        }
        if (paused && !needed && state != State.DIGESTING && state != State.LIVE) {
            return false;
        }
        if (state == State.IDLE && nowNs >= retryAtNs && (needed || takeTurn())) {
            id = ThreadLocalRandom.current().nextLong() | 1;
            received = 0;
            if (!needed) {
                report(Migration.Stage.PREPARE);
            }
            beginDigest();
        }
        if (state == State.COPYING && chunk == null && !peer.isCongested()) {
            if (needed || (takeTurn() && holding.throttle().maySend(nowNs))) {
                sendChunk(needed, nowNs);
            }
        } else if (state == State.COPYING && chunk != null && chunkLost) {
            send(chunk);
        } else if (state == State.LIVE || state == State.CATCHING_UP) {
            if (sendChanges() && state == State.CATCHING_UP) {
                report(Migration.Stage.VERIFY);
                beginDigest();
            }
        }
        // A copy that has just dropped a damaged entry must not make its backups drop it too.
        if (digest != null && digest.advance() && !holding.file().isDamaged()) {
            sendCheck(digest.sum(), revision);
        }
        boolean follows = state == State.LIVE || state == State.CATCHING_UP;
        return digest != null || (follows && sent != holding.file().sequence(slot) && !peer.isCongested());
    }

    void onAnswer(long streamId, Answer answer, long through, long nowNs) {
        if (peer.linkNumber() != linkNumber) {
            rewind();
        }
        if (streamId != id || state == State.IDLE) {
            return;
        }
        switch (answer) {
            case RECEIVED -> onReceived(through, nowNs);
            case EQUAL -> {
                state = State.LIVE;
                received = sent;
                confirmed = sent;
                refusals = 0;
                lastProgressNs = nowNs;
                giveUpTurn();
            }
            case DIFFERENT -> {
                if (copied) {
                    LOG.log(
                            Level.WARNING,
                            () -> "slot " + slot + " of map \""
                                    + holding.config().name() + "\" differs on host " + hostId()
                                    + " after it was copied there; copying it again");
                }
                state = State.COPYING;
                sent = 0;
                received = 0;
                entriesCopied = 0;
                report(Migration.Stage.COPY);
            }
            case REFUSED -> restart(nowNs + (RETRY_NS << Math.min(refusals++, MAX_RETRY_DOUBLINGS)));
        }
    }

    /**
     * Sends the host the reply to a request of its own, if the change at that sequence is on its way there, and returns
     * whether it was. The host sees for itself that it has stored the change, which saves a round trip.
     */
    boolean replyEarly(long sequence, Reply reply) {
        if (state != State.LIVE || sent < sequence || peer.linkNumber() != linkNumber) {
            return false;
        }
        reply.write(holding.begin(peer, Kind.EARLY_REPLY, slot, epoch, id));
        peer.end();
        return true;
    }

    /** Goes back to comparing the copies. */
    void restart(long notBeforeNs) {
        state = State.IDLE;
        retryAtNs = notBeforeNs;
        copied = false;
        reading = false;
        digest = null;
        chunk = null;
        giveUpTurn();
    }

    /** Tells listeners of a stage, if this stream is a move. */
    void report(Migration.Stage stage) {
        if (move != null || stage == Migration.Stage.PREPARE) {
            Migration now = new Reports.OfMigration(
                    holding.config().name(),
                    slot,
                    holding.hostId(),
                    hostId(),
                    stage,
                    entriesCopied,
                    holding.file().entries(slot));
            move = stage == Migration.Stage.DONE ? null : now;
            holding.migrations().accept(now);
        }
    }

    void giveUpTurn() {
        settleChunk();
        if (hasTurn) {
            hasTurn = false;
            holding.throttle().endMove();
        }
    }

    private void settleChunk() {
        holding.throttle().settled(throttledBytes);
        throttledBytes = 0;
    }

    private boolean takeTurn() {
        hasTurn = hasTurn || holding.throttle().tryBeginMove();
        return hasTurn;
    }

    private void onReceived(long through, long nowNs) {
        received = Math.max(received, through);
        if (state == State.LIVE) {
            confirmed = received;
            lastProgressNs = nowNs;
        } else if (state == State.COPYING && chunk != null) {
            chunk = null;
            settleChunk();
            entriesCopied += chunkEntries;
            report(Migration.Stage.COPY);
            if (!reading) {
                copied = true;
                state = State.CATCHING_UP;
            }
        }
    }

    /** The link has changed, so whatever was not acknowledged may have been lost. */
    private void rewind() {
        linkNumber = peer.linkNumber();
        if (state == State.COPYING) {
            chunkLost = chunk != null;
        } else if (state == State.LIVE || state == State.CATCHING_UP) {
            sent = received;
            reading = false;
        } else {
            // The lost answer may have been DIFFERENT, after which a second sweep would take the whole copy.
            restart(0);
        }
    }

    private void beginDigest() {
        state = State.DIGESTING;
        sent = holding.file().sequence(slot);
        digest = new Digest(holding.file(), slot);
    }

    private void sendCheck(long sum, long revision) {
        state = State.CHECKING;
        digest = null;
        checkedAtRevision = revision;
        ByteSink out = holding.begin(peer, Kind.CHECK, slot, epoch, id);
        out.writeLong(revision);
        out.writeBoolean(copied);
        out.writeLong(sum);
        out.writeLong(holding.receipts().completeFrom(slot));
        holding.receipts().writeAll(slot, out);
        peer.end();
    }

    /** Sends the feed's changes, and returns whether that was all of them. */
    private boolean sendChanges() {
        long sequence = holding.file().sequence(slot);
        if (sent != sequence && !peer.isCongested()) {
            writeEntries(holding.begin(peer, Kind.ENTRIES, slot, epoch, id), Digest.SLICE_ENTRIES);
            peer.end();
        }
        return sent == sequence;
    }

    private void sendChunk(boolean needed, long nowNs) {
        ByteSink body = new ByteSink(4096);
        chunkEntries = writeEntries(body, holding.config().migrationChunkEntries());
        chunk = Arrays.copyOf(body.array(), body.position());
        if (!needed) {
            throttledBytes = chunk.length;
            holding.throttle().sent(throttledBytes, nowNs);
        }
        send(chunk);
    }

    private void send(byte[] body) {
        chunkLost = false;
        holding.begin(peer, Kind.ENTRIES, slot, epoch, id).writeBytes(body);
        peer.end();
    }

    /** Writes entries, each followed by its receipts; a length of 0; and the sequence reached, or 0 in mid-pass. */
    private int writeEntries(ByteSink out, int maxEntries) {
        if (!reading) {
            reading = true;
            reader.start(slot, sent);
        }
        int count = 0;
        int start = out.position();
        while (reading && count < maxEntries && out.position() - start < MAX_CHUNK_BYTES) {
            EntryView entry = holding.file().next(reader);
            if (entry == null) {
                reading = false;
                sent = reader.through();
                break;
            }
            holding.file().writeWhole(entry, out);
            count++;
            if (state == State.LIVE) {
                holding.receipts().writeFor(entry, slot, sent, out);
            } else {
                Receipts.writeEnd(out);
            }
        }
        out.writeInt(0);
        out.writeLong(reading ? 0 : sent);
        return count;
    }
}
