package io.mirrormap.replication.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.store.PeerState;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What a later release may add to the protocol and still talk to this one. */
class LaterVersionTest extends Scenario {
    private ScriptedLink link;
    private FrameWriter frames;

    @BeforeEach
    void connect() {
        one.start();
        link = new ScriptedLink(one);
        frames = link.frames;
    }

    @Test
    void fieldsAfterTheKnownOnesAreIgnored() {
        extended(out -> new Hello(one.clusterName, 2, 1, 1, one.epochMicros()).write(out));
        List<Ledger.Line> files = List.of(new Ledger.Line(2, 77, 0));
        extended(out -> new Opening(SimCluster.MAP, "", "", false, 0, 0, 0, List.of(), files, List.of()).write(out, 0));
        extended(out -> out.begin(FrameType.READY).end());
        extended(out -> out.begin(FrameType.PING).putLong(1).end());
        extended(out -> out.begin(FrameType.SHAPES).putText("").putText("").end());
        extended(out -> out.begin(FrameType.CAUGHT_UP).putByte(2).end());
        link.deliver();

        assertThat(one.refusals).isEmpty();
        assertThat(one.map.state(2)).isEqualTo(PeerState.LIVE);
    }

    @Test
    void optionalFrameIsSkippedAtAnyTime() {
        frameOfType(128);
        link.openAs(2);
        frameOfType(255);
        frames.begin(FrameType.CAUGHT_UP).putByte(2).end();
        link.deliver();

        assertThat(one.refusals).isEmpty();
        assertThat(one.map.state(2)).isEqualTo(PeerState.LIVE);
    }

    @Test
    void unknownFrameThatIsNotOptionalIsRefused() {
        link.openAs(2);
        frameOfType(127);
        link.deliver();

        assertThat(link.heard()).contains("unknown frame type 127");
    }

    @Test
    void unknownFlagOfARunIsRefused() {
        link.openAs(2);
        frames.begin(FrameType.DATA)
                .putLong(1)
                .putByte(0)
                .putByte(128)
                .putInt(0)
                .end();
        link.deliver();

        assertThat(link.heard()).contains("unknown flags");
    }

    @Test
    void unknownKindOfGoodbyeIsARefusalThatKeepsItsReason() {
        frames.begin(FrameType.GOODBYE).putByte(9).putText("a new reason").end();
        link.deliver();

        assertThat(one.refusals).containsExactly("a new reason");
    }

    private void extended(Consumer<FrameWriter> writer) {
        FrameWriter known = new FrameWriter();
        writer.accept(known);
        frames.putLong(0).putBytes(known.array(), Wire.TYPE_OFFSET, known.position() - Wire.TYPE_OFFSET);
        frames.putText("a later field").end();
    }

    private void frameOfType(int code) {
        frames.putLong(0).putByte(code).putByte(0).putByte(0).putText("later").end();
    }
}
