package io.mirrormap.survival;

import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.MapFileException;
import io.mirrormap.MirrorMap;
import io.mirrormap.feed.FeedReader;
import io.mirrormap.store.EntryView;
import io.mirrormap.store.Segments;
import io.mirrormap.store.StoreInternals;
import io.mirrormap.store.StoreInternals.Extent;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One bit flips in a file that was closed cleanly, so that nothing checks it when it is opened. */
class BitRotTest {
    private static final long[] KEYS = Arrays.copyOf(CrashScene.KEYS, 10);

    @TempDir
    Path folder;

    private Rig written;
    private byte[] image;
    private final List<Extent> extents = new ArrayList<>();
    private final SplittableRandom random = new SplittableRandom(1);

    @BeforeEach
    void writeAndClose() {
        Rig.silenceLog(true);
        written = new Rig(folder.resolve("flipped.mirror")).open();
        for (int write = 0; write < 3 * KEYS.length; write++) {
            written.put(KEYS[write % KEYS.length], write == 29 ? 40_000 : 16 + write % KEYS.length);
        }
        for (long key : KEYS) {
            extents.add(StoreInternals.extentOf(written.store, Payloads.encode(key)));
        }
        written.leave();
        image = Images.of(written.path);
    }

    @AfterEach
    void restoreLog() {
        Rig.silenceLog(false);
    }

    @Test
    void aFlipInAnyByteOfAnEntryIsFoundAndCostsOnlyThatEntry() {
        Extent small = extents.get(0);
        for (long at = small.start(); at < small.end(); at++) {
            assertFoundInEntry((int) at, random.nextInt(Byte.SIZE), KEYS[0]);
        }
        Extent large = extents.get(KEYS.length - 1);
        for (long at : new long[] {large.start() + 23, large.start() + 33, large.end() - 1}) {
            assertFoundInEntry((int) at, random.nextInt(Byte.SIZE), KEYS[KEYS.length - 1]);
        }
    }

    @Test
    void aFlipInTheStructureIsFoundOrHarmless() {
        int[] places = placesInUse();
        for (int flip = 0; flip < 60; flip++) {
            assertFoundOrHarmless(places[random.nextInt(places.length)], random.nextInt(Byte.SIZE));
        }
    }

    @Test
    void aFlipInTheStatedLengthOrTheWrittenMarkIsNotTakenForAFileCutShort() {
        int length = 76 * 1024 + 128;
        int mark = length + Long.BYTES;
        for (int at : new int[] {length, length + 3, mark, mark + 3}) {
            assertFoundOrHarmless(at, 0);
        }
    }

    @Test
    @Tag("soak")
    void everyFlipInAWordThatIsInUseIsFoundOrHarmless() {
        for (int at : placesInUse()) {
            for (int bit = 0; bit < Byte.SIZE; bit++) {
                assertFoundOrHarmless(at, bit);
            }
        }
    }

    /** The bytes of every word that is not zero, but for the entries and the uniform start of the page table. */
    private int[] placesInUse() {
        ByteBuffer words = ByteBuffer.wrap(image);
        return IntStream.range(0, image.length)
                .filter(at -> words.getLong(at & -Long.BYTES) != 0 && words.getLong(at & -Long.BYTES) != -1)
                .filter(at -> extents.stream().noneMatch(extent -> at >= extent.start() && at < extent.end()))
                .toArray();
    }

    private void assertFoundInEntry(int at, int bit, long key) {
        flip(at, bit);
        assertThat(MirrorMap.verify(written.path).damagedEntries())
                .as("byte %d", at)
                .isEqualTo(1);
        List<Long> wrong = new ArrayList<>();
        List<Long> refused = new ArrayList<>();
        readChecked(wrong, refused);
        assertThat(wrong)
                .as("keys that read as absent after a flip in byte %d", at)
                .isEmpty();
        assertThat(refused).isSubsetOf(key);
        flip(at, bit);
        assertThat(feedAndRewrite()).isGreaterThanOrEqualTo(KEYS.length - 1);
    }

    private void assertFoundOrHarmless(int at, int bit) {
        try {
            flip(at, bit);
            boolean sound = MirrorMap.verify(written.path).isSound();
            List<Long> missing = new ArrayList<>();
            readChecked(missing, missing);
            assertThat(missing).hasSizeLessThanOrEqualTo(sound ? 0 : KEYS.length);
            flip(at, bit);
            assertThat(feedAndRewrite()).isGreaterThanOrEqualTo(sound ? KEYS.length : 0);
        } catch (MapFileException refused) {
            // A version's sign marks a salvage. Readers must then wait for a writer, which loses nothing.
            if (refused.getMessage().contains("once a process has opened it for writing")) {
                assertThat(feedAndRewrite()).isEqualTo(KEYS.length);
                return;
            }
            assertThat(at)
                    .as("only the identity has no second copy: %s", refused)
                    .isLessThan(32);
        } catch (RuntimeException | AssertionError e) {
            throw new AssertionError("bit " + bit + " of byte " + at, e);
        }
    }

    private void flip(int at, int bit) {
        image[at] ^= (byte) (1 << bit);
        Images.restore(written.path, image);
        image[at] ^= (byte) (1 << bit);
    }

    /** A checked read gives the right value or none. */
    private void readChecked(List<Long> absent, List<Long> refused) {
        try (MirrorMap<Long, byte[]> map = MirrorMap.builder(Long.class, byte[].class)
                .readOnly()
                .checkedReads(true)
                .open(written.path)) {
            for (long key : KEYS) {
                try {
                    byte[] value = map.get(key);
                    if (value == null) {
                        absent.add(key);
                    } else {
                        assertIsCurrent(key, value);
                    }
                } catch (MapFileException damaged) {
                    refused.add(key);
                }
            }
        }
    }

    /** Returns how many entries a peer would get, all of which must be right. The map must then take writes. */
    private int feedAndRewrite() {
        try (Rig rig = written.heirAt(written.path).open()) {
            int fed = 0;
            FeedReader feed = new FeedReader(rig.store);
            for (int segment = 0; segment < Segments.COUNT; segment++) {
                feed.start(segment, 0);
                for (EntryView entry = feed.next(); entry != null; entry = feed.next(), fed++) {
                    assertIsCurrent(keyOf(entry), valueOf(feed, entry));
                }
            }
            rig.ledger = written.ledger.copy();
            for (int write = 0; write < 3 * KEYS.length; write++) {
                rig.put(KEYS[write % KEYS.length], 16 + write % KEYS.length);
            }
            rig.ledger.resolve(rig.map::get);
            return fed;
        }
    }

    private void assertIsCurrent(long key, byte[] value) {
        assertThat(Payloads.isWhole(key, value)).isTrue();
        assertThat(Payloads.version(value)).isEqualTo(written.ledger.versionOf(key));
    }

    private static long keyOf(EntryView entry) {
        return ByteBuffer.wrap(entry.array()).order(ByteOrder.LITTLE_ENDIAN).getLong(entry.keyOffset());
    }

    private static byte[] valueOf(FeedReader feed, EntryView entry) {
        byte[] value = new byte[entry.valueLength()];
        if (entry.isWhole()) {
            System.arraycopy(entry.array(), entry.valueOffset(), value, 0, value.length);
        } else {
            assertThat(feed.readValue(entry, 0, value, 0, value.length)).isTrue();
        }
        return value;
    }
}
