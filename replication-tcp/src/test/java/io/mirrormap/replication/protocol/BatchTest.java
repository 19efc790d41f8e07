package io.mirrormap.replication.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.store.EntryView;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A batch of real entries, long enough to be read ahead, that a scripted peer repeats or garbles. */
class BatchTest extends Scenario {
    private static final int ENTRIES = 5;

    private byte[] runs;

    @BeforeEach
    void makeTheBatch() {
        one.start();
        fill(one, 2000);
        two.open();
        FrameWriter out = new FrameWriter();
        for (int i = 0; i < ENTRIES; i++) {
            byte[] key = ("theirs" + i).getBytes(StandardCharsets.UTF_8);
            long sequence = two.put("theirs" + i, "x".repeat(100));
            EntryView entry = two.store.newFetcher(true).find(key, 0, key.length);
            out.putByte(entry.segment()).putByte(Wire.RUN_MARK).putInt(entry.length());
            out.putBytes(entry.array(), entry.offset(), entry.length()).putLong(sequence);
        }
        runs = Arrays.copyOf(out.array(), out.position());
    }

    @Test
    void batchThatArrivesTwiceChangesNothing() {
        ScriptedLink link = new ScriptedLink(one).openAs(2);
        send(link, runs);
        long changes = one.store.changes();

        send(link, runs);

        assertThat(one.contents()).containsAllEntriesOf(two.contents());
        assertThat(one.store.changes()).isEqualTo(changes);
        assertThat(one.map.count(2, Counter.IGNORED)).isEqualTo(ENTRIES);
        assertThat(one.map.count(2, Counter.CONFLICTS)).isZero();
    }

    @Test
    void garbledBatchUnderAGoodChecksumStoresNoWrongEntry() {
        for (int at = 0; at < runs.length; at++) {
            byte[] garbled = runs.clone();
            garbled[at] ^= (byte) 0x81;
            ScriptedLink link = new ScriptedLink(one).openAs(2);
            send(link, garbled);
            link.connection.close("the next is tried");
        }

        assertThat(one.contents()).hasSize(2000 + ENTRIES).containsAllEntriesOf(two.contents());
    }

    private static void send(ScriptedLink link, byte[] bytes) {
        link.frames
                .begin(FrameType.DATA)
                .putLong(1)
                .putBytes(bytes, 0, bytes.length)
                .end();
        link.deliver();
    }
}
