package io.mirrormap.replication.protocol;

import java.io.IOException;
import java.lang.System.Logger.Level;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The protocol on one link: its frames, its handshake and its end. Replicator thread only.
 *
 * <p>Nothing that the other side sends can make a method of this class throw. The link is closed instead.
 */
public final class Connection {
    /** Entries are only added to an empty buffer, so this much means a peer that asks and never reads. */
    private static final int MAX_PENDING_BYTES = 4 * 1024 * 1024;

    private static final int BUSY_BYTES_PER_BEAT = 512;

    /** Buffers outlast a pause between bursts, which would otherwise allocate them anew each time. */
    private static final long SHRINK_AFTER_NS = TimeUnit.MINUTES.toNanos(1);

    private static final Farewell[] FAREWELLS = Farewell.values();

    /** Why a side closes a link on purpose. */
    enum Farewell {
        REFUSED,
        SPARE,
        LEAVING
    }

    final FrameWriter out = new FrameWriter();
    private final FrameParser parser = new FrameParser();
    private final Context context;
    private final Switchboard switchboard;
    private final Link link;
    private final int dialledHostId;
    private @Nullable Session session;
    private long lastHeardNs;
    private long lastBusyNs;
    private long bytesSinceBeat;
    private int chargedBytes;
    private boolean blocked;
    private boolean closed;
    private boolean endedInOrder;

    Connection(Context context, Switchboard switchboard, Link link, int dialledHostId) {
        this.context = context;
        this.switchboard = switchboard;
        this.link = link;
        this.dialledHostId = dialledHostId;
        this.lastHeardNs = context.nowNs();
        this.lastBusyNs = lastHeardNs;
    }

    /** Reads from the link once and handles the frames. Returns the work done. */
    public int onReadable() {
        if (closed) {
            return 0;
        }
        context.readClock();
        try {
            int count = parser.readFrom(link);
            if (count < 0) {
                close("the other side closed the link");
            } else if (count > 0) {
                bytesSinceBeat += count;
                // A stranger cannot stretch the handshake by dripping bytes.
                lastHeardNs = session == null ? lastHeardNs : context.nowNs();
                handleFrames();
            }
            return count == 0 ? 0 : 1;
        } catch (IOException | RuntimeException e) {
            fail(e);
            return 1;
        }
    }

    /** Tells that the link, which had left bytes behind, can take more. They go out in the next duty cycle. */
    public void onWritable() {
        blocked = false;
        context.wakeAt(context.nowNs());
    }

    /** Closes the link, if it is open. */
    public void close(String reason) {
        end(Level.INFO, reason);
    }

    /** Whether the handshake has passed. It stays true after the link has closed. */
    public boolean isEstablished() {
        return session != null;
    }

    /** Whether the link has closed. */
    public boolean isClosed() {
        return closed;
    }

    @Nullable
    Session session() {
        return session;
    }

    /** Whether a node stopped or dropped a spare link, which is no failure. */
    boolean hasEndedInOrder() {
        return endedInOrder;
    }

    boolean isDialled() {
        return dialledHostId != 0;
    }

    String remoteAddress() {
        return link.remoteAddress();
    }

    void greet(int targetHostId) {
        EngineSettings settings = context.settings;
        long epochMicros = context.environment.epochMicros();
        new Hello(settings.clusterName, settings.hostId, targetHostId, context.instance, epochMicros).write(out);
        context.wakeAt(context.nowNs());
    }

    /** Fills the buffer and writes it, once. */
    int doWork() {
        if (closed) {
            return 0;
        }
        try {
            if (out.pending() > MAX_PENDING_BYTES) {
                throw new ProtocolException("it does not read the answers that it asks for");
            }
            return blocked ? 0 : (session == null ? 0 : session.doWork()) + write();
        } catch (IOException | RuntimeException e) {
            fail(e);
            return 1;
        }
    }

    /** Counts what was added to the buffer since the last call against the caps. */
    void charge() {
        int added = out.pending() - chargedBytes;
        chargedBytes += added;
        if (added > 0 && session != null) {
            session.peer.throttle.spend(added, context.nowNs());
            context.nodeThrottle.spend(added, context.nowNs());
        }
    }

    /** Called once in each heartbeat interval. */
    void tick() {
        long silentNs = context.nowNs() - lastHeardNs;
        if (session == null) {
            if (silentNs >= context.settings.handshakeTimeoutNs) {
                close("it did not say who it is within " + silentNs / 1_000_000 + " ms");
            }
        } else if (silentNs >= context.settings.peerTimeoutNs || session.heartbeat.hasFailedProbe(lastHeardNs)) {
            end(Level.WARNING, "it was silent for " + silentNs / 1_000_000 + " ms");
        } else {
            session.tick(context.environment.epochMicros() - silentNs / 1000);
            if (bytesSinceBeat >= BUSY_BYTES_PER_BEAT) {
                lastBusyNs = context.nowNs();
            } else if (context.nowNs() - lastBusyNs >= SHRINK_AFTER_NS) {
                parser.shrink();
                out.shrink();
            }
            bytesSinceBeat = 0;
        }
    }

    /** Tells the other side why, and closes. */
    void leave(Farewell farewell, String reason) {
        if (closed) {
            return;
        }
        try {
            out.cancel();
            if (session != null && farewell == Farewell.LEAVING) {
                session.answerAll();
            }
            out.begin(FrameType.GOODBYE).putByte(farewell.ordinal()).putText(EventLog.printable(reason));
            out.end();
            if (!blocked) {
                write();
            }
        } catch (IOException e) {
            context.log.log(Level.DEBUG, "goodbye", "could not say goodbye to " + remoteAddress() + ": " + e);
        }
        end(farewell, reason);
    }

    private int write() throws IOException {
        if (out.pending() == 0) {
            return 0;
        }
        charge();
        bytesSinceBeat += out.writeTo(link);
        chargedBytes = out.pending();
        blocked = chargedBytes > 0;
        return 1;
    }

    private void handleFrames() {
        for (Frame frame = parser.next(); frame != null; frame = closed ? null : parser.next()) {
            if (frame.type() == FrameType.GOODBYE) {
                int kind = frame.getByte();
                onGoodbye(kind < FAREWELLS.length ? FAREWELLS[kind] : Farewell.REFUSED, frame.getText());
            } else if (session != null) {
                session.onFrame(frame);
            } else if (frame.type() == FrameType.HELLO) {
                onHello(frame);
            } else {
                throw new ProtocolException("it sent " + frame.type() + " before HELLO");
            }
        }
    }

    private void onHello(Frame frame) {
        int version = Hello.readVersion(frame);
        if (version != Wire.VERSION) {
            refuse(
                    dialledHostId,
                    "protocol version " + version + " met version " + Wire.VERSION
                            + "; run the same release of MirrorMap on both hosts");
            return;
        }
        Hello hello = Hello.read(frame);
        String objection = hello.objection(context.settings, switchboard.peer(hello.hostId()) != null, dialledHostId);
        objection = objection == null ? link.checkIdentity(hello.hostId()) : objection;
        if (objection != null) {
            refuse(hello.hostId(), objection);
            return;
        }
        Peer peer = switchboard.admit(this, hello);
        if (peer != null) {
            if (!isDialled()) {
                greet(hello.hostId());
            }
            parser.trust(2 * context.batchBytes);
            lastHeardNs = context.nowNs();
            peer.clockSkewMicros = hello.epochMicros() - context.environment.epochMicros();
            session = new Session(context, this, peer, hello.instance(), switchboard.maps());
            switchboard.onEstablished(this, peer);
            session.start();
        }
    }

    void refuse(int hostId, String reason) {
        reportRefusal(hostId, "refused a link with ", reason);
        leave(Farewell.REFUSED, reason);
    }

    private void onGoodbye(Farewell farewell, String reason) {
        if (farewell == Farewell.REFUSED) {
            reportRefusal(session == null ? dialledHostId : session.peer.hostId, "was refused by ", reason);
        }
        end(farewell, reason);
    }

    private void reportRefusal(int hostId, String verb, String reason) {
        String text = EventLog.printable(reason);
        // The first letters tell the kinds of refusal apart, and are too few for a stranger to fill the log with.
        String topic = verb + hostId + (text.isEmpty() ? 0 : text.charAt(0) % 32);
        context.log.log(Level.WARNING, topic, verb + describe(hostId) + ": " + text);
        context.listener.onRefused(hostId, text);
    }

    private void fail(Exception failure) {
        int hostId = session == null ? dialledHostId : session.peer.hostId;
        if (failure instanceof IOException) {
            close(failure.toString());
        } else if (failure instanceof ProtocolException) {
            refuse(hostId, "protocol error: " + failure.getMessage());
        } else {
            context.log.error("failure " + hostId, "the link with " + describe(hostId) + " failed", failure);
            context.listener.onFailure(failure);
            close(failure.toString());
        }
    }

    private void end(Farewell farewell, String reason) {
        endedInOrder = farewell != Farewell.REFUSED;
        end(farewell == Farewell.LEAVING ? Level.INFO : Level.DEBUG, reason);
    }

    private void end(Level level, String reason) {
        if (closed) {
            return;
        }
        closed = true;
        int hostId = session == null ? 0 : session.peer.hostId;
        Level shown = hostId == 0 ? Level.DEBUG : level;
        context.log.log(shown, "down " + hostId + shown, "lost the link with " + describe(hostId) + ": " + reason);
        link.close();
        if (session != null) {
            session.close(EventLog.printable(reason));
        }
        switchboard.onClosed(this);
    }

    private String describe(int hostId) {
        return hostId == 0 ? remoteAddress() : "host " + hostId + " at " + remoteAddress();
    }
}
