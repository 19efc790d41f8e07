package io.mirrormap.replication.protocol;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A non-blocking, ordered stream of bytes to one other node. Called on the replicator thread only. */
public interface Link {
    /** Reads what has arrived into a heap buffer. Returns the count, which may be 0, or -1 at the end of the stream. */
    int read(ByteBuffer destination) throws IOException;

    /**
     * Takes as much of a heap buffer as it can. If bytes remain, the engine writes no more until the link has called
     * {@code Connection.onWritable()}.
     */
    void write(ByteBuffer source) throws IOException;

    /**
     * Checks the host id that the other side claims (0 for a guest) against what the transport knows of it.
     *
     * @return null to accept, or the reason to refuse
     */
    @Nullable
    String checkIdentity(int hostId);

    /** The other side's address, for messages. */
    String remoteAddress();

    /** Closes the link, if possible without discarding what was written. Called exactly once, whoever ended it. */
    void close();
}
