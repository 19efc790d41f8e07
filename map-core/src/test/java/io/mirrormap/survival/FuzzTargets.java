package io.mirrormap.survival;

import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.MapFileException;
import io.mirrormap.MapFullException;
import io.mirrormap.MirrorMap;
import io.mirrormap.file.Description;
import io.mirrormap.file.FileInternals;
import io.mirrormap.store.Draft;
import io.mirrormap.store.EntryView;
import io.mirrormap.store.Outcome;
import io.mirrormap.store.StoreInternals;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** What Jazzer calls. Each target takes any bytes, and throws only at a fault. */
public final class FuzzTargets implements AutoCloseable {
    private static final long[] KEYS = Arrays.copyOf(CrashScene.KEYS, 6);
    private static final int PATCH_BYTES = 11;
    private static FuzzTargets running;
    private static String runningTarget;

    private final Rig receiver;
    private final Rig written;
    private final byte[] leftOpen;
    private final byte[] closed;
    private final int[] words;

    FuzzTargets(Path folder) {
        receiver = new Rig(folder.resolve("receiver.mirror")).open();
        receiver.joinCluster();
        written = new Rig(folder.resolve("patched.mirror")).open();
        written.joinCluster();
        written.replica.peer(2);
        for (int write = 0; write < 15; write++) {
            written.put(KEYS[write % KEYS.length], 16, write == 14 ? Duration.ofDays(1) : null);
        }
        written.remove(KEYS[0]);
        leftOpen = Images.of(written.path);
        written.leave();
        closed = Images.of(written.path);
        ByteBuffer image = ByteBuffer.wrap(leftOpen);
        words = IntStream.iterate(0, at -> at < leftOpen.length, at -> at + Long.BYTES)
                .filter(at -> isInUse(image, at) || (at > 0 && isInUse(image, at - Long.BYTES)))
                .toArray();
    }

    /** Takes the target's name and a folder. */
    public static void fuzzerInitialize(String[] arguments) {
        Rig.silenceLog(true);
        runningTarget = arguments[0];
        running = new FuzzTargets(Path.of(arguments[1]));
    }

    public static void fuzzerTestOneInput(byte[] input) {
        running.run(runningTarget, input);
    }

    void run(String target, byte[] input) {
        switch (target) {
            case "header" -> header(input.clone());
            case "entry" -> entry(input.clone());
            default -> file(input);
        }
    }

    /** Returns well-formed inputs to start from. */
    static List<byte[]> seedsOf(String target) {
        return switch (target) {
            case "header" ->
                List.of(FileInternals.bytesOf(Description.of("long", "bytes").withCluster(1, List.of(1, 2))));
            case "entry" ->
                List.of(
                        sent(draft().tombstone()),
                        sent(draft().value(new byte[20], 0, 20, 0)),
                        sent(draft().value(new byte[8200], 0, 8200, Rig.START_MICROS + 5)));
            default ->
                IntStream.range(0, 3)
                        .mapToObj(state -> Arrays.copyOf(new byte[] {(byte) state}, 1 + 2 * PATCH_BYTES))
                        .toList();
        };
    }

    @Override
    public void close() {
        receiver.close();
    }

    private static void header(byte[] input) {
        FileInternals.parseDescription(input);
        FileInternals.resealDescription(input, 0);
        FileInternals.parseDescription(input);
    }

    /** Whatever entry is taken from a peer can be read back, and a local write beats it. */
    private void entry(byte[] input) {
        EntryView entry = new EntryView();
        if (!entry.wrap(input, 0, input.length)) {
            return;
        }
        assertThat(entry.length()).isGreaterThanOrEqualTo(entry.headLength());
        if (!entry.isWhole()) {
            assertThat(entry.isIntact()).isFalse();
            return;
        }
        StoreInternals.reseal(entry);
        byte[] key = Arrays.copyOfRange(input, entry.keyOffset(), entry.keyOffset() + entry.keyLength());
        receiver.store.locks().lock(entry.segment());
        try {
            if (receiver.replica.overwrite(entry) == Outcome.APPLIED) {
                assertThat(receiver.replica.find(key, 0, key.length).digest()).isEqualTo(entry.digest());
                assertThat(receiver.replica.apply(entry, 0)).isEqualTo(Outcome.DUPLICATE);
                receiver.replica.write(key, key, 0);
                assertThat(receiver.replica.find(key, 0, key.length))
                        .as("the local write")
                        .isNotNull();
                assertThat(receiver.replica.apply(entry, 0)).isEqualTo(Outcome.IGNORED);
            }
            receiver.replica.dropSegment(entry.segment());
        } finally {
            receiver.replica.unlock(entry.segment());
        }
    }

    /**
     * The first byte says how the file was left; the rest are patches of a word's number, a kind and a value. A file is
     * refused or it works, and a checked read never gives what was not written.
     */
    private void file(byte[] input) {
        int state = input.length == 0 ? 0 : (input[0] & 0xFF) % 3;
        Images.restore(written.path, patched(state == 0 ? closed : leftOpen, input));
        try (Rig rig = written.heirAt(written.path)) {
            rig.ledger = written.ledger.copy();
            rig.bootId += state / 2;
            unlessRefused(() -> MirrorMap.verify(rig.path));
            unlessRefused(() -> readChecked(rig.path));
            unlessRefused(() -> {
                rig.open().store.housekeep();
                Arrays.stream(KEYS).forEach(key -> rig.put(key, 16));
                rig.ledger.resolve(rig.map::get);
            });
        }
    }

    private byte[] patched(byte[] original, byte[] input) {
        ByteBuffer image = ByteBuffer.wrap(original.clone()).order(ByteOrder.LITTLE_ENDIAN);
        ByteBuffer patches = ByteBuffer.wrap(input).order(ByteOrder.LITTLE_ENDIAN);
        for (int at = 1; at + PATCH_BYTES <= input.length; at += PATCH_BYTES) {
            int word = words[patches.getChar(at) % words.length];
            long value = patches.getLong(at + 3);
            image.putLong(word, patches.get(at + 2) % 2 == 0 ? image.getLong(word) ^ value : value);
        }
        return image.array();
    }

    private static void readChecked(Path path) {
        try (MirrorMap<Long, byte[]> map = MirrorMap.builder(Long.class, byte[].class)
                .readOnly()
                .checkedReads(true)
                .open(path)) {
            for (long key : KEYS) {
                unlessRefused(() -> assertThat(map.get(key))
                        .matches(value -> value == null || Payloads.isWhole(key, value), "whole or absent"));
            }
            map.forEach((key, value) -> assertThat(Payloads.isWhole(key, value)).isTrue());
        }
    }

    private static void unlessRefused(Runnable use) {
        try {
            use.run();
        } catch (MapFileException | MapFullException refused) {
            assertThat(refused.getMessage()).contains(".mirror");
        }
    }

    private static boolean isInUse(ByteBuffer image, int at) {
        return image.getLong(at) != 0 && image.getLong(at) != -1;
    }

    private static Draft draft() {
        return new Draft().key(Payloads.encode(1), 0, Long.BYTES);
    }

    private static byte[] sent(Draft draft) {
        return StoreInternals.portable(draft, Rig.START_MICROS, 2).array();
    }
}
