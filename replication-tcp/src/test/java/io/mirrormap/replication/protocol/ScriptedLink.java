package io.mirrormap.replication.protocol;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;

/** A link to a host on which a test plays the other side, byte by byte. */
final class ScriptedLink implements Link {
    final FrameWriter frames = new FrameWriter();
    final Connection connection;

    private final SimHost host;
    private final ByteArrayOutputStream heard = new ByteArrayOutputStream();
    private ByteBuffer incoming = ByteBuffer.allocate(0);

    ScriptedLink(SimHost host) {
        this.host = host;
        connection = host.engine.accepted(this);
    }

    /** Goes through both handshakes as a peer with an empty file. */
    ScriptedLink openAs(int hostId) {
        new Hello(host.clusterName, hostId, host.id, 1, host.epochMicros()).write(frames);
        List<Ledger.Line> credentials = List.of(new Ledger.Line(hostId, 77, 0));
        new Opening(SimCluster.MAP, "", "", false, 0, 0, 0, List.of(), credentials, List.of()).write(frames, 0);
        frames.begin(FrameType.READY).end();
        deliver();
        return this;
    }

    /** Hands over what has been put into {@link #frames}. */
    void deliver() {
        byte[] bytes = Arrays.copyOf(frames.array(), frames.position());
        frames.moveTo(new FrameWriter());
        deliver(bytes);
    }

    void deliver(byte[] bytes) {
        incoming = ByteBuffer.wrap(bytes);
        while (incoming.hasRemaining() && !connection.isClosed()) {
            connection.onReadable();
            host.engine.doWork();
        }
    }

    String heard() {
        return heard.toString(StandardCharsets.ISO_8859_1);
    }

    @Override
    public int read(ByteBuffer destination) {
        int count = Math.min(destination.remaining(), incoming.remaining());
        destination.put(incoming.array(), incoming.position(), count);
        incoming.position(incoming.position() + count);
        return count;
    }

    @Override
    public void write(ByteBuffer source) {
        heard.write(source.array(), source.position(), source.remaining());
        source.position(source.limit());
    }

    @Override
    public String checkIdentity(int hostId) {
        return null;
    }

    @Override
    public String remoteAddress() {
        return "script";
    }

    @Override
    public void close() {
        incoming = ByteBuffer.allocate(0);
    }
}
