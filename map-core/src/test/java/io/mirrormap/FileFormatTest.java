package io.mirrormap;

import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.feed.Replica;
import io.mirrormap.store.Store;
import io.mirrormap.store.StoreOptions;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A reader made from docs/file-format.md alone, with no constant of the product. Files already written rely on it. */
class FileFormatTest {
    private static final long K1 = 0x9E3779B97F4A7C15L;
    private static final long K2 = 0xD1B54A32D192ED03L;
    private static final int KIB = 1024;
    private static final int STATE = 76 * KIB;
    private static final int KEYS = 3000;

    private static ByteBuffer file;
    private static long startMicros;

    private record Entry(int address, long local, long stampWord, boolean tombstone, long expiry, String value) {}

    @BeforeAll
    static void writeAMap(@TempDir Path folder) throws IOException {
        Path path = folder.resolve("pinned.mirror");
        startMicros = System.currentTimeMillis() * 1000 - 1000;
        MirrorMapBuilder<String, String> builder = MirrorMap.builder(String.class, String.class);
        try (MirrorMap<String, String> map =
                        builder.maxEntries(1 << 20, WhenFull.EVICT).open(path);
                Store store = Store.open(path, new StoreOptions())) {
            Replica replica = new Replica(store);
            replica.join(7, new long[] {1 << 7 | 1 << 9});
            replica.peer(9).acknowledge(3, 44);
            replica.peer(9).state(2);
            replica.peer(9).lastContact(55);
            replica.peer(9).word(1, 66);
            IntStream.range(0, KEYS).forEach(i -> map.put("k".repeat(i % 20) + i, "value " + i));
            map.set("long and brief", "x".repeat(20_000), Duration.ofDays(1));
            map.remove("removed");
        }
        file = ByteBuffer.wrap(Files.readAllBytes(path)).order(ByteOrder.LITTLE_ENDIAN);
    }

    @Test
    void theIdentityAndBothDescriptionsAreAsDocumented() {
        assertThat(text(0, 8)).isEqualTo("MirrMap\n");
        assertThat(file.getInt(8)).isEqualTo(1);
        assertThat(file.getInt(12)).isEqualTo(crc(0, 12, 16, 32));
        for (int at : new int[] {4 * KIB, 40 * KIB}) {
            assertThat(file.getInt(at)).isEqualTo(crc(at + 4, at + file.getInt(at + 4)));
            assertThat(file.getLong(at + 8)).isEqualTo(file.getLong(STATE + 16));
            assertThat(words(at + 16, 4)).containsExactly(0, 1 << 20, 0, 5_000_000);
            assertThat(text(at + 48, 25)).isEqualTo("\0\0\0\1\0\7\2\7\t\6\0string\6\0string");
        }
    }

    @Test
    void theStateThePeersAndThePageTableAreAsDocumented() {
        int written = (int) file.getLong(STATE + 136);
        assertThat(text(STATE + 64, 8)).isEqualTo("MMCLEAN\n");
        assertThat(file.getLong(STATE + 8)).isEqualTo(1);
        assertThat(file.getLong(STATE + 128)).isEqualTo(file.capacity());
        assertThat(file.getInt(STATE + 72))
                .isEqualTo(crc(
                        STATE + 128,
                        STATE + 160,
                        80 * KIB,
                        82 * KIB,
                        244 * KIB,
                        724 * KIB + written / 2048,
                        1236 * KIB,
                        1238 * KIB));
        int peer = (int) file.getLong(80 * KIB + 9 * 8);
        assertThat(IntStream.of(3 * 8, 2048, 2056, 3072 + 8).mapToLong(at -> file.getLong(peer + at)))
                .containsExactly(44L, 2L, 55L, 66L);
        assertThat(owner(peer)).isEqualTo(258);
        assertThat(owner(1239 * KIB)).isEqualTo(65535);
        assertThat(file.getLong(84 * KIB + 8)).isEqualTo(ProcessHandle.current().pid());
        assertThat(sumOfSegments(72)).isEqualTo(KEYS + 2);
        assertThat(sumOfSegments(88)).isEqualTo(KEYS + 1);
        assertThat(sumOfSegments(216)).isEqualTo(1);
    }

    @Test
    void everyKeyIsFoundAndVerifiedAsDocumented() {
        for (int i = 0; i < KEYS; i++) {
            Entry entry = find("k".repeat(i % 20) + i);
            assertThat(entry.value).isEqualTo("value " + i);
            assertThat(entry.local & 3).isEqualTo(2);
            assertThat(entry.stampWord & 0xFF).isEqualTo(7);
            assertThat(entry.stampWord >>> 8).isBetween(startMicros, startMicros + 600_000_000);
        }
        Entry brief = find("long and brief");
        assertThat(brief.value).isEqualTo("x".repeat(20_000));
        assertThat(brief.expiry - 86_400_000_000L).isBetween(startMicros, brief.stampWord >>> 8);
        assertThat(brief.address % 4096).isZero();
        assertThat(find("removed").tombstone).isTrue();
        assertThat(find("never there")).isNull();
    }

    private static Entry find(String key) {
        ByteBuffer padded = ByteBuffer.wrap(Arrays.copyOf(key.getBytes(), (key.length() + 7) / 8 * 8))
                .order(ByteOrder.LITTLE_ENDIAN);
        long hash = (key.length() + 1) * K2;
        while (padded.hasRemaining()) {
            hash = fold(hash ^ padded.getLong(), K1);
        }
        hash = fold(hash, K2);
        int segment = (int) (hash >>> 56);
        long tag = (hash ^ file.getLong(24)) * K1 >>> 38;
        int header = 244 * KIB + segment * 320;
        int index = (int) (file.getLong(header + 8) >>> 8);
        int bits = file.get(header + 8);
        for (int position = (int) (tag >>> 26 - bits); ; position = (position + 1) % (1 << bits)) {
            long slot = file.getLong(index + position * 8);
            int address = (int) (slot & (1L << 38) - 1) * 8;
            if (slot == 0) {
                return null;
            }
            if (slot >>> 38 == tag
                    && text(address + 24, file.getInt(address + 20) & 0x1FFFF).equals(key)) {
                assertThat(owner(address)).isEqualTo(segment + 1);
                long sequence = file.getLong(address) >>> 10;
                if (sequence == file.getLong(header + 72)) {
                    int record = (int) (sequence % Math.max(16, (1 << bits) / 8));
                    assertThat(file.getInt(index + (8 << bits) + record * 4)).isEqualTo(tag);
                }
                return read(address);
            }
        }
    }

    private static Entry read(int address) {
        long local = file.getLong(address);
        long stampWord = file.getLong(address + 8);
        int lengths = file.getInt(address + 20);
        int at = address + 24 + (lengths & 0x1FFFF);
        int valueLength = lengths >>> 19;
        int parity = lengths;
        if (valueLength == 8191) {
            valueLength = file.getInt(at);
            parity ^= valueLength;
            at += 4;
        }
        long expiry = (lengths >> 18 & 1) == 0 ? 0 : file.getLong(at);
        at += expiry == 0 ? 0 : 8;
        int portable = crc(address + 24, at + valueLength) ^ mix(stampWord, lengths);
        assertThat(file.getInt(address + 16)).isEqualTo(portable ^ mix(local & ~1L ^ file.getLong(24), address));
        assertThat((byte) (local >>> 2)).isEqualTo((byte) (parity ^ parity >> 8 ^ parity >> 16 ^ parity >> 24));
        return new Entry(address, local, stampWord, (lengths >> 17 & 1) != 0, expiry, text(at, valueLength));
    }

    private static long fold(long a, long b) {
        return a * b ^ Math.multiplyHigh(a, b);
    }

    private static int mix(long a, long b) {
        return (int) fold(a + b * K2, K1);
    }

    private static int owner(int address) {
        return file.getChar(724 * KIB + address / 4096 * 2);
    }

    private static long sumOfSegments(int field) {
        return IntStream.range(0, 256)
                .mapToLong(segment -> file.getLong(244 * KIB + segment * 320 + field))
                .sum();
    }

    private static long[] words(int at, int count) {
        return IntStream.range(0, count)
                .mapToLong(i -> file.getLong(at + i * 8))
                .toArray();
    }

    private static String text(int at, int length) {
        return new String(file.array(), at, length, StandardCharsets.ISO_8859_1);
    }

    /** Takes pairs of start and end. */
    private static int crc(int... ranges) {
        CRC32C crc = new CRC32C();
        for (int i = 0; i < ranges.length; i += 2) {
            crc.update(file.array(), ranges[i], ranges[i + 1] - ranges[i]);
        }
        return (int) crc.getValue();
    }
}
