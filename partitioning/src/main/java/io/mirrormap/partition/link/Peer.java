package io.mirrormap.partition.link;

import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.ByteSource;
import io.mirrormap.partition.Migration;
import io.mirrormap.replication.spi.Messenger;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.List;

/**
 * Another host or a client, and the messages to and from it. Replicator thread only.
 *
 * <p>Messages, each led by its length, form one byte stream that is cut into the link's frames. So a duty cycle's small
 * messages share a frame, and a large one spans several.
 */
public final class Peer {
    /** Room for a request with the largest key, value and expected value. */
    private static final int MAX_MESSAGE_BYTES = 96 << 20;

    private static final int CONGESTED_BYTES = 1 << 20;
    private static final int USUAL_BUFFER_BYTES = 4096;
    private static final int KEPT_BUFFER_BYTES = 4 << 20;
    private static final VarHandle INT = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

    /** Takes the messages that arrive. The source is valid only during the call. */
    public interface Receiver {
        void receive(Peer from, Kind kind, ByteSource in);
    }

    private final int id;
    private final Peers peers;
    private final ByteSource message = new ByteSource();
    private ByteSink outbox = new ByteSink(USUAL_BUFFER_BYTES);
    private ByteSink inbox = new ByteSink(0);
    private int sentBytes;
    private int messageStart;
    private boolean up;
    private int linkNumber;

    boolean awaitsFlush;
    boolean hasHistory;

    /** Whether the peer has the table of a cluster that was founded apart from this node's. */
    boolean stranger;

    long life;
    long heardNs;
    long leadsAtNs;
    long promisedUntilNs;
    long confirmedUntilNs;
    long offeredLeaseUntilNs;
    long offeredLeaseRevision;
    long offeredLeaseLife;
    List<Migration> migrations = List.of();

    Peer(int id, Peers peers, long heardNs) {
        this.id = id;
        this.peers = peers;
        this.heardNs = heardNs;
    }

    public int id() {
        return id;
    }

    public boolean isUp() {
        return up;
    }

    public boolean isClient() {
        return id >= Messenger.FIRST_GUEST;
    }

    /** Changes whenever the link comes or goes, which is when messages may have been lost. */
    public int linkNumber() {
        return linkNumber;
    }

    /** The run of the peer's process at the other end of the present link; 0 until it has said. */
    public long life() {
        return life;
    }

    /** Until when the peer may read under a lease that this host gave it. */
    public long promisedUntilNs() {
        return promisedUntilNs;
    }

    /** Whether senders that can wait should. */
    public boolean isCongested() {
        return outbox.position() - sentBytes > CONGESTED_BYTES;
    }

    /** Starts a message, which the caller writes to the sink and closes with {@link #end}. */
    public ByteSink begin(Kind kind) {
        messageStart = outbox.position();
        outbox.writeInt(0);
        outbox.writeByte((byte) kind.ordinal());
        return outbox;
    }

    /** Queues the message for the end of this duty cycle, or drops it if there is no link. */
    public void end() {
        if (up) {
            INT.set(outbox.array(), messageStart, outbox.position() - messageStart - Integer.BYTES);
            peers.flushLater(this);
        } else {
            outbox.reset(messageStart, Integer.MAX_VALUE);
        }
    }

    void linkChanged(boolean nowUp) {
        up = nowUp;
        linkNumber++;
        life = 0;
        stranger = false;
        leadsAtNs = 0;
        migrations = List.of();
        outbox = new ByteSink(USUAL_BUFFER_BYTES);
        inbox = new ByteSink(0);
        sentBytes = 0;
    }

    /** Hands the link what it will take, and returns whether that was all. */
    boolean flush(Messenger messenger) {
        while (sentBytes < outbox.position()) {
            int length = Math.min(outbox.position() - sentBytes, Messenger.MAX_MESSAGE_BYTES);
            if (!messenger.send(id, outbox.array(), sentBytes, length)) {
                break;
            }
            sentBytes += length;
        }
        if (sentBytes >= outbox.position() - sentBytes) {
            outbox = withoutFirst(outbox, sentBytes);
            sentBytes = 0;
        }
        return outbox.position() == 0;
    }

    void receive(byte[] frame, int offset, int length, Receiver receiver) {
        if (inbox.position() == 0) {
            int used = deliver(frame, offset, length, receiver);
            inbox.writeBytes(frame, offset + used, length - used);
        } else {
            inbox.writeBytes(frame, offset, length);
            inbox = withoutFirst(inbox, deliver(inbox.array(), 0, inbox.position(), receiver));
        }
    }

    private int deliver(byte[] bytes, int offset, int length, Receiver receiver) {
        int used = 0;
        while (length - used >= Integer.BYTES) {
            int size = (int) INT.get(bytes, offset + used);
            if (size < 1 || size > MAX_MESSAGE_BYTES) {
                throw new IllegalArgumentException("a partition message claims " + size + " bytes");
            }
            if (size > length - used - Integer.BYTES) {
                break;
            }
            message.wrap(bytes, offset + used + Integer.BYTES, size);
            Kind kind = Kind.of(message.readByte() & 0xFF);
            if (kind != null && (!stranger || kind == Kind.PING || kind == Kind.PONG)) {
                receiver.receive(this, kind, message);
            }
            used += Integer.BYTES + size;
        }
        return used;
    }

    private static ByteSink withoutFirst(ByteSink buffer, int count) {
        int rest = buffer.position() - count;
        if (rest == 0 && buffer.array().length > KEPT_BUFFER_BYTES) {
            return new ByteSink(USUAL_BUFFER_BYTES);
        }
        if (count > 0) {
            System.arraycopy(buffer.array(), count, buffer.array(), 0, rest);
            buffer.reset(rest, Integer.MAX_VALUE);
        }
        return buffer;
    }
}
