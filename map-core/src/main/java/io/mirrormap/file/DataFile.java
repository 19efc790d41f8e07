package io.mirrormap.file;

import io.mirrormap.MapFileException;
import io.mirrormap.MapFullException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteOrder;
import java.nio.MappedByteBuffer;
import java.nio.channels.FileChannel.MapMode;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;

/** The system calls on a map file, made so that a caller's interrupt cannot close it. It is never truncated. */
final class DataFile {
    private static final byte[] ZEROS = new byte[64 * Layout.KIB];
    private static final Executor MAPPER = Executors.newCachedThreadPool(Daemons.named("mirrormap-mapper"));

    private final Path path;
    private final RandomAccessFile file;
    private final boolean writable;
    private volatile boolean closed;

    DataFile(OpenFile open, boolean writable) {
        this.path = open.path();
        this.file = open.bytes();
        this.writable = writable;
    }

    Path path() {
        return path;
    }

    long length() {
        checkOpen();
        try {
            synchronized (file) {
                return file.length();
            }
        } catch (IOException e) {
            throw failure("read its length", e);
        }
    }

    /** Reads up to the end of the file, and leaves the rest zero. */
    byte[] read(long position, int length) {
        try {
            byte[] bytes = new byte[length];
            synchronized (file) {
                file.seek(position);
                file.readFully(bytes, 0, (int) Math.max(0, Math.min(length, file.length() - position)));
            }
            return bytes;
        } catch (IOException e) {
            throw failure("read it", e);
        }
    }

    void write(long position, byte[] bytes) {
        write(position, bytes, bytes.length);
    }

    /** Gives a range real blocks, so that a full disk shows here and not as a fault in a mapping. */
    void writeZeros(long from, long to) {
        for (long at = from; at < to; at += ZEROS.length) {
            write(at, ZEROS, (int) Math.min(ZEROS.length, to - at));
        }
    }

    /** Returns where the last run of zeros begins, to the nearest 64 KiB, without touching a mapping. */
    long endOfData() {
        long end = length() & -ZEROS.length;
        while (end > 0 && Arrays.equals(read(end - ZEROS.length, ZEROS.length), ZEROS)) {
            end -= ZEROS.length;
        }
        return end;
    }

    /** Rewrites the pages that read as zeros, which a sparse copy or a power loss may have left without blocks. */
    void fillHoles(long from, long to) {
        for (long at = from; at < to; at += ZEROS.length) {
            byte[] bytes = read(at, (int) Math.min(ZEROS.length, to - at));
            for (int page = 0; page < bytes.length; page += Layout.PAGE_BYTES) {
                if (Arrays.equals(bytes, page, page + Layout.PAGE_BYTES, ZEROS, 0, Layout.PAGE_BYTES)) {
                    write(at, bytes);
                    break;
                }
            }
        }
    }

    void extendTo(long length) {
        StoreHook.beforeStore();
        try {
            synchronized (file) {
                if (file.length() < length) {
                    file.setLength(length);
                }
            }
        } catch (IOException e) {
            throw full(e);
        }
    }

    void sync() {
        try {
            file.getFD().sync();
        } catch (IOException e) {
            throw failure("flush it", e);
        }
    }

    /** Maps on another thread: an interrupt of the thread in {@code FileChannel.map} closes the file. */
    MappedByteBuffer map(long position, long length) {
        try {
            return CompletableFuture.supplyAsync(() -> mapHere(position, length), MAPPER)
                    .join();
        } catch (CompletionException e) {
            throw failure("map it into memory", e.getCause() != null ? e.getCause() : e);
        }
    }

    /** Runs a step that whoever needs its result will repeat, and report, if it fails. */
    void inBackground(Runnable step) {
        var unused = CompletableFuture.runAsync(step, MAPPER);
    }

    void markClosed() {
        closed = true;
    }

    private MappedByteBuffer mapHere(long position, long length) {
        try {
            MappedByteBuffer buffer =
                    file.getChannel().map(writable ? MapMode.READ_WRITE : MapMode.READ_ONLY, position, length);
            buffer.order(ByteOrder.LITTLE_ENDIAN);
            return buffer;
        } catch (IOException e) {
            throw new CompletionException(e);
        }
    }

    private void write(long position, byte[] bytes, int length) {
        StoreHook.beforeStore();
        try {
            synchronized (file) {
                file.seek(position);
                file.write(bytes, 0, length);
            }
        } catch (IOException e) {
            throw full(e);
        }
    }

    private void checkOpen() {
        if (closed) {
            throw MapFile.closed(path);
        }
    }

    private MapFullException full(IOException cause) {
        checkOpen();
        return new MapFullException(
                path + ": cannot grow the file (" + cause.getMessage() + "); free some disk space and try again",
                cause);
    }

    private MapFileException failure(String action, Throwable cause) {
        checkOpen();
        return new MapFileException(path + ": cannot " + action + ": " + cause.getMessage(), cause);
    }
}
