package io.mirrormap.file;

import io.mirrormap.Acknowledgement;
import io.mirrormap.MapFileException;
import io.mirrormap.OnTimeout;
import io.mirrormap.WhenFull;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * What a file says about its map. An empty shape is not known yet.
 *
 * @param generation rises with each change
 * @param hostId 0 until the file joins a cluster
 * @param members the ids of the cluster's hosts, rising
 */
public record Description(
        long generation, String keyShape, String valueShape, int hostId, List<Integer> members, Settings settings) {
    private static final int PREFIX_BYTES = 8;
    private static final List<Acknowledgement> NAMED =
            List.of(Acknowledgement.ASYNC, Acknowledgement.ONE, Acknowledgement.QUORUM, Acknowledgement.ALL);

    public static Description of(String keyShape, String valueShape) {
        return new Description(1, keyShape, valueShape, 0, List.of(), Settings.DEFAULT);
    }

    public Description withShapes(String key, String value) {
        return new Description(generation, key, value, hostId, members, settings);
    }

    public Description withCluster(int host, List<Integer> hosts) {
        return new Description(generation, keyShape, valueShape, host, List.copyOf(hosts), settings);
    }

    public Description withSettings(Settings value) {
        return new Description(generation, keyShape, valueShape, hostId, members, value);
    }

    Description after(Description previous) {
        return new Description(previous.generation + 1, keyShape, valueShape, hostId, members, settings);
    }

    byte[] toBytes() {
        byte[] key = keyShape.getBytes(StandardCharsets.UTF_8);
        byte[] value = valueShape.getBytes(StandardCharsets.UTF_8);
        ByteBuffer out = ByteBuffer.allocate(512 + key.length + value.length).order(ByteOrder.LITTLE_ENDIAN);
        if (out.capacity() > Layout.DESCRIPTION_BYTES) {
            throw new MapFileException("the key and value shapes pass 32 KiB together; use fewer or shorter fields");
        }
        out.position(PREFIX_BYTES).putLong(generation);
        out.putLong(TimeUnit.MICROSECONDS.convert(settings.timeToLive()));
        out.putLong(settings.maxEntries()).putLong(settings.maxBytes());
        out.putLong(TimeUnit.MICROSECONDS.convert(settings.acknowledgementTimeout()));
        int named = NAMED.indexOf(settings.acknowledgement());
        out.put((byte) (named >= 0 ? named : NAMED.size()));
        out.put((byte) (named >= 0 ? 0 : settings.acknowledgement().peersNeeded(0) + 1));
        out.put(flag(settings.onTimeout() == OnTimeout.CONTINUE));
        out.put(flag(settings.whenFull() == WhenFull.EVICT));
        out.put(flag(settings.partitioned()));
        out.put((byte) hostId).put((byte) members.size());
        members.forEach(member -> out.put(member.byteValue()));
        out.putChar((char) key.length).put(key).putChar((char) value.length).put(value);
        int length = out.position();
        out.putInt(4, length).putInt(0, check(out.array(), length));
        return Arrays.copyOf(out.array(), length);
    }

    /** Returns the newer of two copies, or null if neither is whole. */
    static @Nullable Description newer(byte[] first, byte[] second) {
        Description one = parse(first);
        Description other = parse(second);
        return one == null || (other != null && other.generation > one.generation) ? other : one;
    }

    /** Returns null unless the bytes begin with a whole description. */
    static @Nullable Description parse(byte[] bytes) {
        try {
            ByteBuffer in = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
            int check = in.getInt();
            int length = in.getInt();
            if (length < PREFIX_BYTES || length > bytes.length || check != check(bytes, length)) {
                return null;
            }
            return parseFields(in.limit(length));
        } catch (BufferUnderflowException | IllegalArgumentException malformed) {
            return null;
        }
    }

    private static Description parseFields(ByteBuffer in) {
        long generation = in.getLong();
        Duration timeToLive = Duration.of(notNegative(in), ChronoUnit.MICROS);
        long maxEntries = notNegative(in);
        long maxBytes = notNegative(in);
        Duration timeout = Duration.of(notNegative(in), ChronoUnit.MICROS);
        int named = in.get() & 0xFF;
        int quorum = in.get() & 0xFF;
        Acknowledgement acknowledgement = named < NAMED.size() ? NAMED.get(named) : Acknowledgement.quorum(quorum);
        OnTimeout onTimeout = in.get() != 0 ? OnTimeout.CONTINUE : OnTimeout.THROW;
        WhenFull whenFull = in.get() != 0 ? WhenFull.EVICT : WhenFull.REFUSE;
        boolean partitioned = in.get() != 0;
        int hostId = in.get() & 0xFF;
        List<Integer> members = IntStream.range(0, in.get() & 0xFF)
                .mapToObj(any -> in.get() & 0xFF)
                .toList();
        Settings settings = new Settings(
                timeToLive, maxEntries, maxBytes, whenFull, partitioned, acknowledgement, timeout, onTimeout);
        return new Description(generation, text(in), text(in), hostId, members, settings);
    }

    private static long notNegative(ByteBuffer in) {
        long value = in.getLong();
        if (value < 0) {
            throw new IllegalArgumentException("negative");
        }
        return value;
    }

    private static String text(ByteBuffer in) {
        byte[] bytes = new byte[in.getChar()];
        in.get(bytes);
        return new String(bytes, StandardCharsets.UTF_8);
    }

    private static byte flag(boolean value) {
        return (byte) (value ? 1 : 0);
    }

    private static int check(byte[] bytes, int length) {
        CRC32C crc = new CRC32C();
        crc.update(bytes, 4, length - 4);
        return (int) crc.getValue();
    }
}
