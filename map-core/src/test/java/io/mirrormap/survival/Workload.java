package io.mirrormap.survival;

import io.mirrormap.MirrorMap;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;

/**
 * One writer's endless list of writes, each of which follows from its number. The number of the last that returned
 * is kept in a mapped journal, which outlives the writer, so anyone can tell what the map must hold.
 */
final class Workload {
    /** Writers 0 and 1 are the victim's threads; the last one lives through every round. */
    static final int WRITERS = 3;

    private static final int MAX_KEYS = 12_000;
    private static final VarHandle LONGS = MethodHandles.byteBufferViewVarHandle(long[].class, ByteOrder.nativeOrder());

    private final ByteBuffer journal;
    private final int writer;
    private final long[] lastWrites = new long[MAX_KEYS];
    private long replayed;

    Workload(Path folder, int writer) throws IOException {
        this.writer = writer;
        try (FileChannel channel = FileChannel.open(
                folder.resolve("journal-" + writer),
                StandardOpenOption.CREATE,
                StandardOpenOption.READ,
                StandardOpenOption.WRITE)) {
            journal = channel.map(FileChannel.MapMode.READ_WRITE, 0, Long.BYTES);
        }
    }

    static Path mapIn(Path folder) {
        return folder.resolve("killed.mirror");
    }

    static MirrorMap<Long, byte[]> open(Path folder) {
        return MirrorMap.builder(Long.class, byte[].class).open(mapIn(folder));
    }

    /** The victim: waits for a line, opens the map, and writes until it is killed or its parent is gone. */
    public static void main(String[] arguments) throws IOException {
        Path folder = Path.of(arguments[0]);
        if (Boolean.parseBoolean(arguments[1])) {
            // With its classes loaded, opening is mostly work on the file, which is where the kill should land.
            MirrorMap.builder(Long.class, byte[].class).create().close();
        }
        Jvm.say("ready");
        if (System.in.read() < 0) {
            return;
        }
        MirrorMap<Long, byte[]> map = open(folder);
        for (int writer = 0; writer < WRITERS - 1; writer++) {
            Workload workload = new Workload(folder, writer);
            Thread thread = new Thread(() -> {
                while (true) {
                    workload.writeNext(map);
                }
            });
            thread.setUncaughtExceptionHandler((failed, e) -> {
                e.printStackTrace();
                Runtime.getRuntime().halt(1);
            });
            thread.start();
        }
        Jvm.say("writing");
        System.in.readAllBytes();
        Runtime.getRuntime().halt(2);
    }

    long returned() {
        return (long) LONGS.getVolatile(journal, 0);
    }

    /** After a kill this repeats the write that was in flight, which is harmless. */
    void writeNext(MirrorMap<Long, byte[]> map) {
        long write = returned() + 1;
        byte[] value = valueOf(write);
        if (value == null) {
            map.delete(keyAt(placeOf(write)));
        } else {
            map.set(keyAt(placeOf(write)), value);
        }
        LONGS.setVolatile(journal, 0, write);
    }

    /** While the writer rests or is dead: checks each of its keys, and returns how many have a value. */
    long check(MirrorMap<Long, byte[]> map) {
        while (replayed < returned()) {
            replayed++;
            lastWrites[placeOf(replayed)] = replayed;
        }
        long inFlight = replayed + 1;
        long present = 0;
        for (int place = 0; place < placesAt(inFlight); place++) {
            byte[] found = map.get(keyAt(place));
            if (!Arrays.equals(found, valueOf(lastWrites[place]))
                    && !(place == placeOf(inFlight) && Arrays.equals(found, valueOf(inFlight)))) {
                throw new AssertionError("key " + keyAt(place) + " holds write " + Payloads.version(found)
                        + ", but write " + lastWrites[place] + " had returned");
            }
            present += found == null ? 0 : 1;
        }
        return present;
    }

    /** At any time: reads the key of the newest write, which must be whole and no older than that. */
    void readNewest(MirrorMap<Long, byte[]> map) {
        long write = returned();
        int place = placeOf(write);
        byte[] found = map.get(keyAt(place));
        boolean right = found == null
                ? write == 0 || mayGo(place)
                : Payloads.isWhole(keyAt(place), found) && Payloads.version(found) >= write;
        if (!right) {
            throw new AssertionError("read write " + Payloads.version(found) + " after write " + write + " returned");
        }
    }

    private long keyAt(int place) {
        return (long) place * WRITERS + writer;
    }

    /** The keys grow in number, so that indexes are resized and the file grows while the kills come. */
    private static int placesAt(long write) {
        return (int) Math.min(MAX_KEYS, 64 + write / 8);
    }

    private int placeOf(long write) {
        return (int) (Payloads.mix(write * WRITERS + writer) % placesAt(write));
    }

    private static boolean mayGo(int place) {
        return place % 2 == 1;
    }

    private byte[] valueOf(long write) {
        long dice = Payloads.mix(~write * WRITERS + writer);
        if (write == 0 || (mayGo(placeOf(write)) && dice % 3 == 0)) {
            return null;
        }
        int most = dice % 251 == 0 ? 120_000 : dice % 17 == 0 ? 6000 : 200;
        return Payloads.of(keyAt(placeOf(write)), write, (int) ((dice >>> 24) % most));
    }
}
