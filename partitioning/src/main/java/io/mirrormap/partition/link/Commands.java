package io.mirrormap.partition.link;

import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.ByteSource;
import io.mirrormap.codec.Codec;
import io.mirrormap.codec.Codecs;
import io.mirrormap.partition.table.Command;
import io.mirrormap.partition.table.LaterVersionException;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Carries commands to Ratis's leader over the ordinary links. A command may be lost: whoever needs it committed sends
 * it again until the table shows it. Replicator thread only.
 */
public final class Commands {
    /** How long to wait before sending a command again. */
    public static final long RESEND_NS = 250_000_000;

    private static final int MAX_AWAITED = 1024;
    private static final Codec<Result> RESULT_CODEC = Codecs.of(Result.class);

    /** What came of a committed command: the revision that shows it, and why it was refused, or "". */
    public record Result(long revision, String refusal) {}

    /** This host's own Ratis server. It calls back on the replicator thread, and only if the command was committed. */
    public interface Log {
        void append(Command command, Consumer<Result> onCommitted);
    }

    private final int hostId;
    private final Peers peers;
    private final Heartbeats heartbeats;
    private final @Nullable Log log;
    private final Map<Long, Consumer<Result>> awaited = new HashMap<>();
    private long lastId;

    public Commands(int hostId, Peers peers, Heartbeats heartbeats, @Nullable Log log) {
        this.hostId = hostId;
        this.peers = peers;
        this.heartbeats = heartbeats;
        this.log = log;
    }

    public boolean hasLeader() {
        return heartbeats.leader(Clock.nowNs()) != 0;
    }

    public void send(Command command) {
        send(command, result -> {});
    }

    public void send(Command command, Consumer<Result> onCommitted) {
        int leader = heartbeats.leader(Clock.nowNs());
        if (leader == 0) {
            return;
        }
        if (leader == hostId && log != null) {
            log.append(command, onCommitted);
            return;
        }
        awaited.put(++lastId, onCommitted);
        awaited.remove(lastId - MAX_AWAITED);
        Peer peer = peers.get(leader);
        ByteSink out = peer.begin(Kind.COMMAND);
        out.writeLong(lastId);
        out.writeBytes(command.toBytes());
        peer.end();
    }

    public void onCommand(Peer from, ByteSource in) {
        long id = in.readLong();
        int link = from.linkNumber();
        Consumer<Result> answer = result -> {
            if (from.linkNumber() == link) {
                ByteSink out = from.begin(Kind.COMMAND_RESULT);
                out.writeLong(id);
                RESULT_CODEC.encode(result, out);
                from.end();
            }
        };
        try {
            if (log != null) {
                log.append(Command.read(in), answer);
            }
        } catch (LaterVersionException e) {
            answer.accept(new Result(0, "host " + hostId + " leads the consensus, and for it " + e.getMessage()));
        }
    }

    public void onResult(ByteSource in) {
        Consumer<Result> onCommitted = awaited.remove(in.readLong());
        if (onCommitted != null) {
            onCommitted.accept(RESULT_CODEC.decode(in, null));
        }
    }
}
