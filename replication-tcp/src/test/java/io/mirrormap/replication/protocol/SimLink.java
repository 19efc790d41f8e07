package io.mirrormap.replication.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;

/** One end of a simulated TCP connection. Bytes arrive late, in pieces of any size, and in order. */
final class SimLink implements Link {
    private static final byte[] END = {};

    final SimHost host;
    SimLink other;
    Connection connection;

    private final SimNetwork network;
    private final ArrayDeque<byte[]> travelling = new ArrayDeque<>();
    private final ArrayDeque<ByteBuffer> arrived = new ArrayDeque<>();
    private int unread;
    private boolean ended;
    private boolean reset;
    private boolean closed;
    private boolean wantsToWrite;
    private boolean delivering;

    SimLink(SimNetwork network, SimHost host) {
        this.network = network;
        this.host = host;
    }

    @Override
    public int read(ByteBuffer destination) throws IOException {
        if (reset) {
            throw new IOException("connection reset");
        }
        if (arrived.isEmpty()) {
            return ended ? -1 : 0;
        }
        int start = destination.position();
        int wanted = network.piece(destination.remaining());
        while (wanted > 0 && !arrived.isEmpty()) {
            ByteBuffer next = arrived.peek();
            int length = Math.min(wanted, next.remaining());
            destination.put(next.array(), next.position(), length);
            wanted -= length;
            if (!next.position(next.position() + length).hasRemaining()) {
                arrived.poll();
            }
        }
        unread -= destination.position() - start;
        if (other.wantsToWrite) {
            other.host.wake();
        }
        return destination.position() - start;
    }

    @Override
    public void write(ByteBuffer source) throws IOException {
        if (reset) {
            throw new IOException("broken pipe");
        }
        byte[] bytes = new byte[Math.min(source.remaining(), network.windowBytes - other.unread)];
        source.get(bytes);
        wantsToWrite = source.hasRemaining();
        if (bytes.length > 0) {
            network.onSent(host, other.host, bytes);
            other.unread += bytes.length;
            other.travelling.add(bytes);
            other.deliverSoon();
        }
    }

    @Override
    public String checkIdentity(int hostId) {
        return host.identityObjection;
    }

    @Override
    public String remoteAddress() {
        return "sim-" + other.host.id;
    }

    @Override
    public void close() {
        assertThat(closed).as("a link is closed only once").isFalse();
        closed = true;
        other.travelling.add(END);
        other.deliverSoon();
    }

    boolean isClosed() {
        return closed;
    }

    /** Loses whatever is under way, and makes both ends fail. */
    void cut() {
        reset = true;
        other.reset = true;
        host.wake();
        other.host.wake();
    }

    /** Does what a selector would. Returns the work done. */
    int poll() {
        if (wantsToWrite && other.unread < network.windowBytes) {
            wantsToWrite = false;
            connection.onWritable();
        }
        return reset || ended || !arrived.isEmpty() ? connection.onReadable() : 0;
    }

    void deliverSoon() {
        if (!delivering && !closed && !travelling.isEmpty()) {
            delivering = true;
            network.clock.after(network.latencyNs(), this::deliver);
        }
    }

    private void deliver() {
        delivering = false;
        if (!network.isStalled(other.host, host)) {
            for (byte[] bytes = travelling.poll(); bytes != null; bytes = travelling.poll()) {
                ended |= bytes == END;
                if (bytes != END) {
                    arrived.add(ByteBuffer.wrap(bytes));
                }
            }
            host.wake();
        }
    }
}
