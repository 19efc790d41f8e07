package io.mirrormap.replication.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Whatever arrives costs at most its link. With {@code JAZZER_FUZZ=1} Jazzer searches for input that does more; the
 * ordinary build feeds the same check with seeded random input.
 */
class FrameFuzzTest {
    private static final int FRAME_TYPES = FrameType.values().length;

    private static SimCluster cluster;

    @AfterAll
    static void closeCluster() {
        if (cluster != null) {
            cluster.close();
            cluster = null;
        }
    }

    /** The first byte chooses the stage: raw bytes, frames from a stranger, or frames on an open map. */
    @Tag("soak")
    @FuzzTest(maxDuration = "2m")
    void anyInputCostsAtMostItsLink(byte[] input) {
        fuzzerTestOneInput(input);
    }

    @Test
    void seededRandomInputCostsAtMostItsLink() {
        SplittableRandom random = new SplittableRandom(1);
        for (int i = 0; i < 3000; i++) {
            byte[] input = new byte[random.nextInt(1, 120)];
            for (int at = 0; at < input.length; at++) {
                input[at] = (byte) (at > 2 && random.nextInt(4) > 0 ? 0 : random.nextInt());
            }
            fuzzerTestOneInput(input);
        }
    }

    @Test
    void everyFlippedBitOfAFrameIsNoticedAtOnce() {
        FrameWriter frames = new FrameWriter();
        new Hello("sim", 2, 1, 1, 0).write(frames);
        for (int bit = 0; bit < frames.position() * Byte.SIZE; bit++) {
            byte[] bytes = Arrays.copyOf(frames.array(), frames.position());
            bytes[bit / Byte.SIZE] ^= (byte) (1 << bit % Byte.SIZE);
            ScriptedLink link = new ScriptedLink(host());
            link.deliver(bytes);

            assertThat(link.connection.isClosed() && !link.connection.isEstablished())
                    .as("bit %d", bit)
                    .isTrue();
        }
    }

    /** Anything unforeseen in the engine reaches {@link SimHost#onFailure}, which throws. */
    public static void fuzzerTestOneInput(byte[] input) {
        if (input.length == 0) {
            return;
        }
        SimHost host = host();
        ScriptedLink link = new ScriptedLink(host);
        int stage = input[0] & 7;
        if (stage == 0) {
            link.deliver(Arrays.copyOfRange(input, 1, input.length));
        } else {
            if (stage == 2) {
                new Hello(host.clusterName, 2, host.id, 1, 0).write(link.frames);
            } else if (stage > 2) {
                link.openAs(2);
            }
            // Each is [type][length][payload]; 255 takes the rest. No fuzzer would find the checksum.
            for (int at = 1; at + 2 <= input.length; ) {
                int length = Math.min(input[at + 1] == -1 ? input.length : input[at + 1] & 0xff, input.length - at - 2);
                FrameType type = FrameType.of(1 + (input[at] & 0xff) % FRAME_TYPES);
                link.frames.begin(type).putBytes(input, at + 2, length).end();
                link.deliver();
                at += 2 + length;
            }
        }
        link.connection.close("done");
        assertThat(host.get("kept")).isEqualTo("1");
    }

    private static SimHost host() {
        if (cluster == null || cluster.host(1).map.isStale() || cluster.clock.scheduled() > 10_000) {
            closeCluster();
            cluster = new SimCluster(1, 3);
            cluster.host(1).start();
            cluster.host(1).put("kept", "1");
        }
        return cluster.host(1);
    }
}
