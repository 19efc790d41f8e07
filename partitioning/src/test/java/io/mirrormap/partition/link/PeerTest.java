package io.mirrormap.partition.link;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class PeerTest {
    private final Peers peers = new Peers(1_000_000_000);
    private final Peer peer = peers.linkChanged(2, true);
    private final List<Kind> received = new ArrayList<>();

    @Test
    void anOptionalMessageOfALaterReleaseIsPassedOverAndAnyOtherRefused() {
        receive(2, 0, 0, 0, 200, 9, 2, 0, 0, 0, Kind.FAREWELL.ordinal(), 9);
        assertThat(received).containsExactly(Kind.FAREWELL);

        assertThatThrownBy(() -> receive(1, 0, 0, 0, 100)).hasMessageContainingAll("kind 100", "upgrade");
    }

    @Test
    void aCongestedLinkIsStillPingedSoThatLeasesAreRenewed() {
        peer.begin(Kind.ENTRIES).writeBytes(new byte[2 << 20]);
        peer.end();
        assertThat(peer.isCongested()).isTrue();
        int before = peer.begin(Kind.ENTRIES).position();
        peer.end();

        new Heartbeats(1, peers, new Leases(), null).ping(peer);
        assertThat(peer.begin(Kind.ENTRIES).array()[before + Integer.BYTES]).isEqualTo((byte) Kind.PING.ordinal());
        assertThat(peer.begin(Kind.ENTRIES).array()[before]).isGreaterThan((byte) 1);
    }

    @Test
    void theKindsKeepTheirNumbers() {
        assertThat(Arrays.toString(Kind.values()))
                .startsWith("[PING, PONG, TABLE_WANTED, TABLE, COMMAND, COMMAND_RESULT, REQUEST, REPLY, CHECK, ENTRIES,"
                        + " ANSWER, EARLY_REPLY, FAREWELL");
    }

    private void receive(int... values) {
        byte[] frame = new byte[values.length];
        for (int i = 0; i < values.length; i++) {
            frame[i] = (byte) values[i];
        }
        peers.receive(2, frame, 0, frame.length, (from, kind, in) -> received.add(kind));
    }
}
