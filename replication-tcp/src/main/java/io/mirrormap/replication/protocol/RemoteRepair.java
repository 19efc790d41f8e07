package io.mirrormap.replication.protocol;

import io.mirrormap.MirrorMapException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Both ends of a repair that one node asks another to run. A link carries one at a time. */
final class RemoteRepair {
    private static final RepairMode[] MODES = RepairMode.values();
    private static final int MAX_RESULTS = 65_536;

    private final Context context;
    private final Connection connection;
    private final List<MapReplication> maps;
    private final List<RepairResult> received = new ArrayList<>();
    private @Nullable CompletableFuture<List<RepairResult>> requested;
    private boolean serving;

    RemoteRepair(Context context, Connection connection, List<MapReplication> maps) {
        this.context = context;
        this.connection = connection;
        this.maps = maps;
    }

    /** Repairs every map against every peer. The future completes on the replicator thread, and never fails. */
    static CompletableFuture<List<RepairResult>> runHere(List<MapReplication> maps, RepairMode mode) {
        List<CompletableFuture<RepairResult>> parts =
                maps.stream().flatMap(map -> map.repair(mode)).toList();
        return CompletableFuture.allOf(parts.toArray(new CompletableFuture<?>[0]))
                .thenApply(done -> parts.stream().map(CompletableFuture::join).toList());
    }

    CompletableFuture<List<RepairResult>> request(RepairMode mode) {
        if (requested != null) {
            return CompletableFuture.failedFuture(new MirrorMapException("a repair is already running on this link"));
        }
        requested = new CompletableFuture<>();
        connection.out.begin(FrameType.REPAIR_REQUEST).putByte(mode.ordinal()).end();
        context.wakeAt(context.nowNs());
        return requested;
    }

    void onFrame(Frame frame) {
        CompletableFuture<List<RepairResult>> request = requested;
        if (frame.type() == FrameType.REPAIR_REQUEST && !serving) {
            RepairMode mode = Frame.choose(MODES, frame.getByte());
            serving = true;
            var unused = runHere(maps, mode).thenAccept(this::report);
        } else if (frame.type() == FrameType.REPAIR_RESULT && request != null && received.size() < MAX_RESULTS) {
            received.add(new RepairResult(
                    EventLog.printable(frame.getText()),
                    frame.getByte(),
                    frame.getInt(),
                    frame.getLong(),
                    frame.getLong(),
                    EventLog.printable(frame.getText())));
        } else if (frame.type() == FrameType.REPAIR_DONE && request != null) {
            List<RepairResult> results = List.copyOf(received);
            received.clear();
            requested = null;
            request.complete(results);
        } else {
            throw new ProtocolException("it sent " + frame.type() + " out of turn");
        }
    }

    void close(String reason) {
        if (requested != null) {
            requested.completeExceptionally(new MirrorMapException("the link closed during the repair: " + reason));
        }
    }

    private void report(List<RepairResult> results) {
        serving = false;
        FrameWriter out = connection.out;
        for (RepairResult result : results) {
            out.begin(FrameType.REPAIR_RESULT).putText(result.map()).putByte(result.hostId());
            out.putInt(result.differingSegments()).putLong(result.entriesSent()).putLong(result.entriesReceived());
            out.putText(result.problem()).end();
        }
        out.begin(FrameType.REPAIR_DONE).end();
        context.wakeAt(context.nowNs());
    }
}
