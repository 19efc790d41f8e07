package io.mirrormap.replication.protocol;

import java.lang.System.Logger.Level;

/** Probes one link, and learns from the answers how far off the other side's clock is. */
final class Heartbeat {
    private static final long PROBE_TIMEOUT_BEATS = 3;

    private final Context context;
    private final Peer peer;
    private boolean pingDue;
    private boolean pongDue;
    private long pingToAnswer;
    private boolean probing;
    private long probeStartNs;

    Heartbeat(Context context, Peer peer) {
        this.context = context;
        this.peer = peer;
    }

    void beat() {
        pingDue = true;
    }

    /** Asks for quick proof of life, because another link claims the same host. */
    void probe() {
        if (!probing) {
            probing = true;
            probeStartNs = context.nowNs();
            pingDue = true;
        }
    }

    /** Whether a probe has met nothing but silence for too long. */
    boolean hasFailedProbe(long lastHeardNs) {
        long silentSinceNs = lastHeardNs - probeStartNs > 0 ? lastHeardNs : probeStartNs;
        return probing && context.nowNs() - silentSinceNs >= PROBE_TIMEOUT_BEATS * context.settings.heartbeatIntervalNs;
    }

    void onPing(Frame frame) {
        pingToAnswer = frame.getLong();
        pongDue = true;
    }

    /** Returns whether this answers a probe. */
    boolean onPong(Frame frame) {
        long sentNs = frame.getLong();
        long halfTripMicros = Math.max(0, context.nowNs() - sentNs) / 2000;
        long skewMicros = frame.getLong() - (context.environment.epochMicros() - halfTripMicros);
        peer.clockSkewMicros = skewMicros;
        if (peer.hostId != 0 && Math.abs(skewMicros) - halfTripMicros > context.settings.clockSkewWarningMicros) {
            context.log.log(
                    Level.WARNING,
                    "skew " + peer.hostId,
                    "the clock of host " + peer.hostId + " is " + Math.abs(skewMicros) / 1000 + " ms "
                            + (skewMicros > 0 ? "ahead of" : "behind") + " this one, so the host that is ahead wins"
                            + " concurrent writes and expires entries early; synchronise the clocks");
        }
        boolean answered = probing && sentNs - probeStartNs >= 0;
        probing &= !answered;
        return answered;
    }

    void write(FrameWriter out) {
        if (pongDue) {
            pongDue = false;
            out.begin(FrameType.PONG).putLong(pingToAnswer).putLong(context.environment.epochMicros());
            out.end();
        }
        if (pingDue) {
            pingDue = false;
            out.begin(FrameType.PING).putLong(context.nowNs()).end();
        }
    }
}
