package io.mirrormap.replication.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mirrormap.replication.Certificates;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ByteChannel;
import java.util.Random;
import javax.net.ssl.SSLException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class TlsWireTest {
    private static final Tls FIRST = Tls.load(Certificates.showing("$hostId.p12"), 1);
    private static final Tls SECOND = Tls.load(Certificates.showing("$hostId.p12"), 2);

    private final Random random = new Random(1);
    private ByteBuffer inFlight;
    private TlsWire client;
    private TlsWire server;

    /** A socket that moves a random number of bytes in each call, through buffers that can fill up. */
    private final class ChoppyChannel implements ByteChannel {
        private final ByteBuffer in;
        private final ByteBuffer out;

        ChoppyChannel(ByteBuffer in, ByteBuffer out) {
            this.in = in;
            this.out = out;
        }

        @Override
        public int read(ByteBuffer destination) {
            int count = move(in.flip(), destination);
            in.compact();
            return count;
        }

        @Override
        public int write(ByteBuffer source) {
            return move(source, out);
        }

        private int move(ByteBuffer from, ByteBuffer to) {
            int count = Math.min(random.nextInt(in.capacity()), Math.min(from.remaining(), to.remaining()));
            to.put(from.slice(from.position(), count));
            from.position(from.position() + count);
            return count;
        }

        @Override
        public boolean isOpen() {
            return true;
        }

        @Override
        public void close() {
            throw new AssertionError("a wire never closes its socket");
        }
    }

    private void shakeHands(int socketBytes) throws IOException {
        inFlight = ByteBuffer.allocate(socketBytes);
        ByteBuffer back = ByteBuffer.allocate(socketBytes);
        client = new TlsWire(new ChoppyChannel(back, inFlight), FIRST.newEngine(true));
        server = new TlsWire(new ChoppyChannel(inFlight, back), SECOND.newEngine(false));
        boolean clientDone = false;
        boolean serverDone = false;
        while (!clientDone || !serverDone) {
            if (clientDone) {
                assertThat(client.read(ByteBuffer.allocate(1))).isZero();
            }
            clientDone = clientDone || client.handshake();
            serverDone = serverDone || server.handshake();
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {7, 1000, 20_000, 200_000})
    void everyByteArrivesInOrderHoweverTheSocketCutsThem(int socketBytes) throws IOException {
        shakeHands(socketBytes);
        byte[] sent = new byte[Math.min(400_000, 6000 * socketBytes)];
        random.nextBytes(sent);
        ByteBuffer source = ByteBuffer.wrap(sent);
        ByteBuffer received = ByteBuffer.allocate(sent.length);

        while (received.position() < sent.length) {
            client.write(source.limit(Math.min(sent.length, source.position() + random.nextInt(70_000))));
            // As under a selector: a read happens only if the socket or the wire announces something.
            if (inFlight.position() > 0 || server.holdsInput()) {
                int room = 1 + random.nextInt(1 << random.nextInt(17));
                server.read(received.limit(Math.min(sent.length, received.position() + room)));
            }
        }

        assertThat(received.array()).isEqualTo(sent);
        assertThat(server.isFrom("H1") && client.isFrom("h2") && !server.isFrom("h2"))
                .isTrue();
    }

    @Test
    void whatWasSentBeforeAGoodbyeIsReadBeforeTheEnd() throws IOException {
        shakeHands(200_000);
        client.write(ByteBuffer.allocate(100));
        client.sayGoodbye();
        int total = 0;

        for (int count = 0; count >= 0; count = server.read(ByteBuffer.allocate(30))) {
            total += count;
            client.flush();
        }

        assertThat(total).isEqualTo(100);
    }

    @Test
    void aChangedRecordIsAnError() throws IOException {
        shakeHands(200_000);
        client.write(ByteBuffer.allocate(100));
        inFlight.put(50, (byte) ~inFlight.get(50));

        assertThatThrownBy(() -> server.read(ByteBuffer.allocate(100))).isInstanceOf(SSLException.class);
    }
}
