package io.mirrormap.benchmarks.harness;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The two kinds of entry. A key follows from its number, so every product gets the same keys. */
public enum Shape {
    LONG("long to long", Long.class, Long.class),
    TEXT("16 B to 100 B", String.class, byte[].class);

    public static final int VALUE_BYTES = 100;

    private static final int KEY_BYTES = 16;
    private static final int DISTINCT_VALUES = 61;
    private static final int SHORTEST_ORDER = 1 << 18;
    private static final long LARGE_PRIME = 2_654_435_761L;

    private final String label;
    private final Class<?> keyClass;
    private final Class<?> valueClass;

    Shape(String label, Class<?> keyClass, Class<?> valueClass) {
        this.label = label;
        this.keyClass = keyClass;
        this.valueClass = valueClass;
    }

    public String label() {
        return label;
    }

    @SuppressWarnings("unchecked")
    public Class<Object> keyClass() {
        return (Class<Object>) keyClass;
    }

    @SuppressWarnings("unchecked")
    public Class<Object> valueClass() {
        return (Class<Object>) valueClass;
    }

    public Object key(long number) {
        return this == LONG ? Long.valueOf(scramble(number)) : textKey(number);
    }

    /** Sixteen hexadecimal digits that look random and differ for every number. */
    public static String textKey(long number) {
        long bits = scramble(number);
        byte[] digits = new byte[KEY_BYTES];
        for (int i = 0; i < KEY_BYTES; i++) {
            digits[i] = (byte) "0123456789abcdef".charAt((int) (bits >>> 4 * i) & 15);
        }
        return new String(digits, StandardCharsets.ISO_8859_1);
    }

    public Object value(long number) {
        return this == LONG ? Long.valueOf(scramble(~number)) : bytesValue(number);
    }

    public static byte[] bytesValue(long number) {
        byte[] value = new byte[VALUE_BYTES];
        new SplittableRandom(number).nextBytes(value);
        return value;
    }

    /** Values to write in turn. Their count is a prime, so a key's next value differs from its last. */
    public Object[] sampleValues() {
        return IntStream.range(0, DISTINCT_VALUES).mapToObj(this::value).toArray();
    }

    /** An object for a reusing read, if the shape has one. */
    public @Nullable Object reusable() {
        return this == LONG ? null : new byte[VALUE_BYTES];
    }

    /** The key that is loaded at a given step: an order unrelated to {@link #accessOrder}. */
    public Object keyToLoad(int step, int keys) {
        return key(step * LARGE_PRIME % keys);
    }

    /**
     * Every key, equally often, in random order. The objects lie in the heap in the order of use, so that the cache
     * misses are the map's. Few keys are shuffled again and again, so that the processor cannot learn their order.
     */
    public Object[] accessOrder(int keys) {
        List<Object> pass =
                Arrays.asList(IntStream.range(0, keys).mapToObj(this::key).toArray());
        List<Object> order = new ArrayList<>(pass);
        Random random = new Random(keys);
        while (order.size() < SHORTEST_ORDER) {
            Collections.shuffle(pass, random);
            order.addAll(pass);
        }
        return order.toArray();
    }

    /** Reads from a value, so that fetching it cannot be optimised away. A missing value is an error. */
    public static long consume(@Nullable Object value) {
        return value instanceof byte[] bytes
                ? bytes[0] + bytes[VALUE_BYTES - 1]
                : (Long) Objects.requireNonNull(value, "a key is missing");
    }

    /** One-to-one, since each step can be undone. */
    private static long scramble(long number) {
        long bits = (number + 1) * 0x9E3779B97F4A7C15L;
        bits = (bits ^ bits >>> 32) * 0xD6E8FEB86659FD93L;
        return bits ^ bits >>> 32;
    }
}
