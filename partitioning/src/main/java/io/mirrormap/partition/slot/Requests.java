package io.mirrormap.partition.slot;

import io.mirrormap.LockTimeoutException;
import io.mirrormap.MapFullException;
import io.mirrormap.partition.link.Clock;
import io.mirrormap.partition.request.Operation;
import io.mirrormap.partition.request.Origin;
import io.mirrormap.partition.request.Reply;
import io.mirrormap.partition.request.Reply.Status;
import io.mirrormap.partition.request.Request;
import io.mirrormap.store.EntryView;
import io.mirrormap.store.Segments;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Carries out requests on the slots of which this host is the primary. Replicator thread only. */
final class Requests {
    private final Holding holding;
    private final SlotFile file;
    private final Reaper reaper;
    private final Pages pages;

    Requests(Holding holding, Reaper reaper, Pages pages) {
        this.holding = holding;
        this.file = holding.file();
        this.reaper = reaper;
        this.pages = pages;
    }

    void serve(Primary primary, Request request, Origin to) {
        Operation operation = request.operation();
        long nowNs = Clock.nowNs();
        String obstacle = primary.obstacle(operation.verb().writes(), nowNs);
        if (obstacle != null) {
            to.accept(Reply.refusing(request, Status.RETRY, obstacle));
        } else if (operation.verb() == Operation.Verb.COUNT || operation.verb() == Operation.Verb.SCAN) {
            int slot = operation.slot();
            byte[] result = operation.verb() == Operation.Verb.SCAN
                    ? pages.next(slot, operation.key(), primary.epoch())
                    : ByteBuffer.allocate(Long.BYTES)
                            .putLong(file.entries(slot))
                            .array();
            Reply reply = Reply.to(request, result == null ? Status.NOT_DONE : Status.DONE, result);
            primary.replyWhenSafe(file.sequence(slot), operation.backups(), false, reply, to, nowNs);
        } else if (Segments.of(operation.key(), 0, operation.key().length) != operation.slot()) {
            throw new IllegalArgumentException("a request names slot " + operation.slot() + " for a key of another");
        } else if (!operation.verb().writes() || isNew(primary, request, to, nowNs)) {
            serveKey(primary, request, to, nowNs);
        }
    }

    /** Whether the write is to be applied now. If not, this has dealt with it. */
    private boolean isNew(Primary primary, Request request, Origin to, long nowNs) {
        Receipts receipts = holding.receipts();
        Operation operation = request.operation();
        Receipts.Receipt receipt = receipts.find(request.lane(), request.number());
        if (receipt != null && receipt.hasLostItsResult()) {
            to.accept(Reply.refusing(request, Status.UNKNOWN, "its result was too large to keep"));
        } else if (receipt != null) {
            Reply reply = Reply.to(request, Status.DONE, receipt.result());
            primary.replyWhenSafe(file.sequence(operation.slot()), operation.backups(), true, reply, to, nowNs);
        } else if (receipts.isOutdated(request.lane(), request.number(), request.attempt())) {
            to.accept(Reply.to(request, Status.RETRY, null));
        } else if (request.doubtEpoch() != 0 && request.doubtEpoch() < receipts.completeFrom(operation.slot())) {
            to.accept(Reply.refusing(request, Status.UNKNOWN, "every host that could tell has restarted since"));
        } else if (primary.lacksCopies()) {
            to.accept(Reply.refusing(
                    request,
                    Status.TOO_FEW_COPIES,
                    "it has fewer in-sync copies than replicationFactor, and onBackupFailure is refuse; writes resume"
                            + " once the missing host is back or its copies have been rebuilt"));
        } else {
            if (request.doubtEpoch() != 0) {
                receipts.noteAttempt(request.lane(), request.number(), request.attempt());
            }
            return true;
        }
        return false;
    }

    private void serveKey(Primary primary, Request request, Origin to, long nowNs) {
        Operation operation = request.operation();
        Operation.Verb verb = operation.verb();
        boolean needsValue = operation.returnsValue() || verb == Operation.Verb.WRITE_IF_EQUAL;
        long sequence = 0;
        boolean present = false;
        byte[] value = null;
        if (needsValue || verb != Operation.Verb.WRITE) {
            EntryView entry = file.find(operation.key());
            sequence = entry == null ? 0 : entry.sequence();
            present = entry != null && file.isLive(entry);
            value = entry != null && present && needsValue ? file.valueOf(entry) : null;
        }
        if (file.isDamaged()) {
            to.accept(Reply.refusing(request, Status.RETRY, "its file has lost a damaged entry"));
            return;
        }
        boolean writes = switch (verb) {
            case WRITE -> true;
            case WRITE_IF_ABSENT -> !present;
            case WRITE_IF_PRESENT -> present;
            case WRITE_IF_EQUAL -> present && Arrays.equals(value, operation.expected());
            case READ, COUNT, SCAN -> false;
        };
        if (writes) {
            write(primary, request, verb == Operation.Verb.WRITE_IF_EQUAL ? null : value, to, nowNs);
            return;
        }
        // A write whose condition fails is a read. It leaves no receipt, as trying it again is harmless.
        Reply reply = Reply.to(request, present && !verb.writes() ? Status.DONE : Status.NOT_DONE, value);
        primary.replyWhenSafe(sequence, operation.backups(), false, reply, to, nowNs);
    }

    private void write(Primary primary, Request request, byte @Nullable [] result, Origin to, long nowNs) {
        Operation operation = request.operation();
        int slot = operation.slot();
        long expiry = operation.ttlMicros() == 0 ? 0 : file.now() + operation.ttlMicros();
        long sequence;
        try {
            if (operation.value() != null) {
                file.requireRoom(operation.key(), operation.value());
            }
            sequence = file.write(slot, operation.key(), operation.value(), expiry);
        } catch (MapFullException e) {
            to.accept(Reply.refusing(request, Status.FULL, "host " + holding.hostId() + ": " + e.getMessage()));
            return;
        } catch (LockTimeoutException e) {
            to.accept(Reply.refusing(request, Status.RETRY, String.valueOf(e.getMessage())));
            return;
        }
        reaper.noteExpiry(slot, expiry);
        holding.receipts().record(request.lane(), request.number(), slot, sequence, operation.key(), result);
        primary.replyWhenSafe(sequence, operation.backups(), true, Reply.to(request, Status.DONE, result), to, nowNs);
    }
}
