package io.mirrormap.replication.protocol;

import static io.mirrormap.replication.protocol.SimClock.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.replication.spi.AuditLog;
import io.mirrormap.replication.spi.Extension;
import io.mirrormap.replication.spi.Messenger;
import io.mirrormap.replication.spi.SendReason;
import io.mirrormap.store.EntryView;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class HooksTest extends Scenario {
    /** A log that writes only when the test lets it. */
    private static final class ManualLog implements AuditLog {
        final List<String> events = new ArrayList<>();
        long fragmentBytes;
        long committed;
        boolean stalled;
        RuntimeException failure;
        long logged;

        @Override
        public boolean hasRoom() {
            return true;
        }

        @Override
        public void append(int target, SendReason reason, long timeMicros, byte[] entry, int offset, int length) {
            if (failure != null) {
                throw failure;
            }
            EntryView view = new EntryView();
            assertThat(view.wrap(entry, offset, length) && view.isIntact()).isTrue();
            events.add(SimHost.keyOf(view) + " " + reason + " to " + target);
        }

        @Override
        public void appendFragment(
                int target,
                SendReason reason,
                long timeMicros,
                int transfer,
                int entryLength,
                int position,
                byte[] piece,
                int offset,
                int length) {
            fragmentBytes += length;
        }

        @Override
        public long commit() {
            return ++committed;
        }

        @Override
        public long logged() {
            logged = stalled ? logged : committed;
            return logged;
        }
    }

    /** Writes down what it hears, and answers each message with the same bytes if it is a host. */
    private static final class Echo implements Extension {
        final List<String> events = new ArrayList<>();
        Messenger messenger;

        @Override
        public void onStart(Messenger given) {
            messenger = given;
        }

        @Override
        public void onPeerUp(int peer) {
            events.add("up " + peer);
        }

        @Override
        public void onPeerDown(int peer) {
            events.add("down " + peer);
        }

        @Override
        public void onMessage(int peer, byte[] message, int offset, int length) {
            events.add(length + " bytes from " + peer);
            if (messenger.hostId() != 0) {
                messenger.send(peer, message, offset, length);
            }
        }

        @Override
        public int doWork(long nowNs) {
            return 0;
        }

        @Override
        public long prepareToSleep(long nowNs) {
            return Long.MAX_VALUE;
        }

        @Override
        public void onClose() {
            events.add("closed");
        }
    }

    @Test
    void stalledAuditLogHoldsEntriesBackButNeitherHeartbeatsNorReceiving() {
        ManualLog log = new ManualLog();
        one.audit = log;
        one.open();
        one.put("old", "0");
        cluster.startAll();
        long failures = one.map.count(2, Counter.FAILURES);
        log.stalled = true;
        one.put("out", "1");
        two.put("in", "2");
        clock.run(60 * SECOND);

        assertThat(two.get("out")).isNull();
        assertThat(one.get("in")).isEqualTo("2");
        assertThat(two.map.lag(1)).isZero();
        assertThat(one.map.count(2, Counter.FAILURES)).isEqualTo(failures);
        log.stalled = false;
        one.put("large", "x".repeat(500_000));
        cluster.settle();
        assertThat(log.events).contains("old FIRST_COPY to 2", "out LIVE to 2", "out LIVE to 3");
        assertThat(log.fragmentBytes)
                .isEqualTo(2L * (500_000 + EntryView.HEADER_BYTES + "large".length() + Integer.BYTES));
    }

    @Test
    void failureOfOneMapLeavesTheLinkUpAndIsTriedAgain() {
        ManualLog log = new ManualLog();
        one.audit = log;
        cluster.startAll();
        log.failure = new IllegalStateException("out of order");
        one.expectedFailure = log.failure;
        one.put("a", "1");
        clock.run(20 * SECOND);

        assertThat(one.engine.isConnected(2)).isTrue();
        assertThat(two.map.problem()).contains("out of order");
        log.failure = null;
        cluster.settle();
        assertThat(two.get("a")).isEqualTo("1");
        assertThat(one.map.problem() + two.map.problem()).isEmpty();
    }

    @Test
    void guestAndHostExchangeMessagesOfTheGreatestLength() {
        Echo server = new Echo();
        Echo client = new Echo();
        SimHost guest = cluster.host(0);
        one.extension = server;
        guest.extension = client;
        one.start();
        guest.start();
        cluster.await("the guest connects", () -> client.messenger.isUp(1));
        byte[] message = new byte[Messenger.MAX_MESSAGE_BYTES];

        assertThat(client.messenger.send(2, message, 0, 1)).isFalse();
        assertThat(client.messenger.send(1, message, 0, message.length)).isTrue();
        clock.run(SECOND);
        guest.stopNode();
        clock.run(SECOND);
        assertThat(server.events).containsExactly("up 256", "245760 bytes from 256", "down 256");
        assertThat(client.events).containsExactly("up 1", "245760 bytes from 1", "down 1", "closed");
    }
}
