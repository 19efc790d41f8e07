package io.mirrormap.replication.transport;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ByteChannel;
import java.security.cert.X509Certificate;
import java.util.Locale;
import java.util.Set;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLEngineResult;
import javax.net.ssl.SSLEngineResult.HandshakeStatus;
import javax.net.ssl.SSLEngineResult.Status;
import javax.net.ssl.SSLException;

/** TLS over a non-blocking socket, on the caller's thread and in three buffers of a fixed size. */
final class TlsWire implements Wire {
    /** Enough to make system calls few, and little enough that 128 peers fit a small heap. */
    private static final int RECORDS_PER_CALL = 3;

    private final ByteChannel channel;
    private final SSLEngine engine;
    private final int recordBytes;
    private final ByteBuffer nothing = ByteBuffer.allocate(0);

    // Between calls, both inputs are ready to be read from and the output is ready to be added to.
    private ByteBuffer sealedInput;
    private ByteBuffer sealedOutput;
    private final ByteBuffer openInput;

    /** Whether {@code sealedInput} is known to hold less than a whole record. */
    private boolean starved = true;

    private boolean ended;
    private Set<String> names = Set.of();

    TlsWire(ByteChannel channel, SSLEngine engine) throws SSLException {
        this.channel = channel;
        this.engine = engine;
        this.recordBytes = engine.getSession().getPacketBufferSize();
        this.sealedInput = ByteBuffer.allocate(recordBytes).flip();
        this.sealedOutput = ByteBuffer.allocate(recordBytes);
        this.openInput = ByteBuffer.allocate(recordBytes).flip();
        engine.beginHandshake();
    }

    @Override
    public boolean handshake() throws IOException {
        while (answer()) {
            if (engine.getHandshakeStatus() == HandshakeStatus.NOT_HANDSHAKING && !ended) {
                names = Tls.namesOf((X509Certificate) engine.getSession().getPeerCertificates()[0]);
                // Only a trusted peer gets the larger buffers.
                sealedInput = enlarged(sealedInput).flip();
                sealedOutput = enlarged(sealedOutput.flip());
                return true;
            }
            if (ended || (starved && fill() < 0)) {
                throw new EOFException("the other side hung up");
            } else if (starved) {
                return false;
            }
            openAside();
        }
        return false;
    }

    private ByteBuffer enlarged(ByteBuffer content) {
        return ByteBuffer.allocate(RECORDS_PER_CALL * recordBytes).put(content);
    }

    /** Does what the engine asks for that needs no input, and returns false if the socket is too full for that. */
    private boolean answer() throws IOException {
        while (true) {
            HandshakeStatus status = engine.getHandshakeStatus();
            if (status == HandshakeStatus.NEED_TASK) {
                engine.getDelegatedTask().run();
            } else if (status != HandshakeStatus.NEED_WRAP) {
                return flush();
            } else if (!seal(nothing)) {
                return false;
            }
        }
    }

    @Override
    public int read(ByteBuffer destination) throws IOException {
        int start = destination.position();
        if (starved && !openInput.hasRemaining() && !ended && fill() < 0) {
            ended = true;
        }
        while (destination.hasRemaining() && (openInput.hasRemaining() || !(starved || ended))) {
            if (openInput.hasRemaining()) {
                int length = Math.min(openInput.remaining(), destination.remaining());
                destination.put(openInput.array(), openInput.position(), length);
                openInput.position(openInput.position() + length);
            } else if (destination.remaining() >= recordBytes) {
                open(destination);
            } else {
                openAside();
            }
        }
        if (!ended && engine.getHandshakeStatus() != HandshakeStatus.NOT_HANDSHAKING) {
            answer();
        }
        int count = destination.position() - start;
        return count == 0 && ended && !openInput.hasRemaining() ? -1 : count;
    }

    private int fill() throws IOException {
        if (sealedInput.remaining() == sealedInput.capacity()) {
            throw new SSLException("a record is longer than TLS allows");
        }
        int count = channel.read(sealedInput.compact());
        sealedInput.flip();
        starved = count <= 0;
        return count;
    }

    private void openAside() throws IOException {
        try {
            open(openInput.compact());
        } finally {
            openInput.flip();
        }
    }

    private void open(ByteBuffer destination) throws IOException {
        SSLEngineResult result = engine.unwrap(sealedInput, destination);
        Status status = result.getStatus();
        if (status == Status.BUFFER_OVERFLOW) {
            throw new SSLException("a record is longer than TLS allows");
        }
        ended = status == Status.CLOSED;
        starved = status == Status.BUFFER_UNDERFLOW || !sealedInput.hasRemaining();
        if (status == Status.OK && result.bytesConsumed() == 0 && !answer()) {
            throw new SSLException("the other side asks for answers that it does not read");
        }
    }

    @Override
    public void write(ByteBuffer source) throws IOException {
        boolean room = true;
        while (room && source.hasRemaining()) {
            room = seal(source);
        }
        if (room) {
            flush();
        }
    }

    /** Adds one record to the output, and returns false if there is no room for it. */
    private boolean seal(ByteBuffer source) throws IOException {
        if (sealedOutput.remaining() < recordBytes && !flush()) {
            return false;
        }
        SSLEngineResult result = engine.wrap(source, sealedOutput);
        if (result.bytesProduced() == 0 && result.getHandshakeStatus() != HandshakeStatus.FINISHED) {
            throw new SSLException("the TLS session has ended");
        }
        return true;
    }

    @Override
    public boolean flush() throws IOException {
        if (sealedOutput.position() > 0) {
            try {
                channel.write(sealedOutput.flip());
            } finally {
                sealedOutput.compact();
            }
        }
        return sealedOutput.position() == 0;
    }

    @Override
    public boolean holdsInput() {
        return openInput.hasRemaining() || !starved || ended;
    }

    @Override
    public boolean isFrom(String certificateName) {
        return names.contains(certificateName.toLowerCase(Locale.ROOT));
    }

    @Override
    public String names() {
        return String.join(", ", names);
    }

    @Override
    public void sayGoodbye() throws IOException {
        engine.closeOutbound();
        boolean room = true;
        while (room && !engine.isOutboundDone()) {
            room = seal(nothing);
        }
        flush();
    }
}
