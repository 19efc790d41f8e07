package io.mirrormap.benchmarks.local;

import io.mirrormap.benchmarks.harness.Shape;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.lmdbjava.Dbi;
import org.lmdbjava.DbiFlags;
import org.lmdbjava.Env;
import org.lmdbjava.EnvFlags;
import org.lmdbjava.Txn;

/** For scale: LMDB with a writable mapping and no flushes, a transaction per call, and reused read transactions. */
final class LocalLmdb implements LocalMap {
    private static final long MAP_BYTES = 2L << 30;

    private final Env<ByteBuffer> environment;
    private final Dbi<ByteBuffer> database;
    private final ThreadLocal<Buffers> buffers;

    private record Buffers(ByteBuffer key, ByteBuffer value, Txn<ByteBuffer> reading) {}

    @SuppressWarnings("deprecation")
    LocalLmdb(Path directory) {
        environment = Env.create()
                .setMapSize(MAP_BYTES)
                .setMaxDbs(1)
                .open(
                        directory.toFile(),
                        EnvFlags.MDB_NOSYNC,
                        EnvFlags.MDB_NOMETASYNC,
                        EnvFlags.MDB_WRITEMAP,
                        EnvFlags.MDB_NOTLS);
        database = environment.openDbi("map", DbiFlags.MDB_CREATE);
        buffers = ThreadLocal.withInitial(() -> {
            Txn<ByteBuffer> reading = environment.txnRead();
            reading.reset();
            return new Buffers(
                    ByteBuffer.allocateDirect(Shape.VALUE_BYTES),
                    ByteBuffer.allocateDirect(Shape.VALUE_BYTES),
                    reading);
        });
    }

    @Override
    public @Nullable Object get(Object key, @Nullable Object reuse) {
        Buffers own = buffers.get();
        own.reading().renew();
        try {
            ByteBuffer found = database.get(own.reading(), encode(key, own.key()));
            return found == null ? null : decode(found, reuse);
        } finally {
            own.reading().reset();
        }
    }

    @Override
    public void put(Object key, Object value) {
        Buffers own = buffers.get();
        database.put(encode(key, own.key()), encode(value, own.value()));
    }

    @Override
    public void remove(Object key) {
        database.delete(encode(key, buffers.get().key()));
    }

    @Override
    public long scan() {
        long sum = 0;
        try (Txn<ByteBuffer> reading = environment.txnRead();
                var entries = database.iterate(reading)) {
            for (var entry : entries) {
                sum += entry.key().get(0) + entry.val().get(0);
            }
        }
        return sum;
    }

    @Override
    public void close() {
        environment.close();
    }

    private static ByteBuffer encode(Object item, ByteBuffer buffer) {
        buffer.clear();
        if (item instanceof Long number) {
            buffer.putLong(number);
        } else {
            buffer.put(item instanceof String text ? text.getBytes(StandardCharsets.UTF_8) : (byte[]) item);
        }
        return buffer.flip();
    }

    private static Object decode(ByteBuffer found, @Nullable Object reuse) {
        if (reuse instanceof byte[] bytes) {
            found.get(0, bytes);
            return bytes;
        }
        return found.getLong(0);
    }
}
