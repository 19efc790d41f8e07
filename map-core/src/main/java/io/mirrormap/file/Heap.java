package io.mirrormap.file;

import java.lang.invoke.VarHandle;
import java.nio.MappedByteBuffer;
import java.util.Arrays;
import java.util.zip.CRC32C;

/**
 * The file's bytes by address, mapped as the file grows. Nothing that is read as one piece crosses a window.
 *
 * <p>Each mapping starts at its window's start, so an address's offset is a mask. A new mapping serves only the MiB
 * that are new: the older ones keep their mapping, and with it their page-table entries, so growth causes no storm of
 * page faults. Nothing is ever unmapped by force. An address past the end of the file throws {@link
 * IndexOutOfBoundsException}.
 */
public final class Heap {
    private static final int OFFSET_MASK = (int) Layout.WINDOW_BYTES - 1;
    private static final int LINE_BYTES = 64;
    private static final int FAULT_AROUND_BYTES = 64 * Layout.KIB;
    private static final byte[] ZEROS = new byte[16 * Layout.KIB];

    private final DataFile file;

    /** Not volatile, so that the compiler can share one look-up between accesses. A stale array is only shorter. */
    private MappedByteBuffer[] byGranule = new MappedByteBuffer[0];

    Heap(DataFile file) {
        this.file = file;
    }

    /** Returns a buffer in which {@link #offset} finds the given byte and all before it in its window. */
    public MappedByteBuffer through(long lastAddress) {
        MappedByteBuffer[] mapped = byGranule;
        int granule = (int) (lastAddress >>> Layout.GRANULE_SHIFT);
        return granule < mapped.length ? mapped[granule] : mapThrough(granule);
    }

    /** As {@link #through}, but shorter: it also throws for what another process has added and is not mapped yet. */
    public MappedByteBuffer mappedThrough(long lastAddress) {
        return byGranule[(int) (lastAddress >>> Layout.GRANULE_SHIFT)];
    }

    public static int offset(long address) {
        return (int) address & OFFSET_MASK;
    }

    /** Returns whether a block could lie here: among the pages, inside the file, and in one window. */
    public boolean holds(long address, long length) {
        long last = address + length - 1;
        return address >= Layout.FIRST_PAGE
                && length > 0
                && address >>> Layout.WINDOW_SHIFT == last >>> Layout.WINDOW_SHIFT
                && (last >>> Layout.GRANULE_SHIFT < byGranule.length
                        || last >>> Layout.GRANULE_SHIFT < file.length() >>> Layout.GRANULE_SHIFT);
    }

    public long get(long address) {
        return through(address).getLong(offset(address));
    }

    public long getAcquire(long address) {
        long word = get(address);
        VarHandle.acquireFence();
        return word;
    }

    /** Compares a key with the bytes at a word's address. Most keys take two loads or one, and no loop. */
    public boolean matches(long address, byte[] key, int offset, int length) {
        MappedByteBuffer buffer = through(address + length - 1);
        int at = offset(address);
        int last = length - Long.BYTES;
        if (last < 0) {
            return length == 0
                    || (buffer.getLong(at) & (1L << length * Byte.SIZE) - 1) == Words.tail(key, offset, length);
        }
        return buffer.getLong(at + last) == Words.get(key, offset + last)
                && (last == 0
                        || (buffer.getLong(at) == Words.get(key, offset)
                                && (last <= Long.BYTES || matchesBetween(buffer, at, key, offset, last))));
    }

    /**
     * Java has no prefetch: this loads from the first three cache lines of a range, and its result must be kept. It
     * stays in the first page, since the next may be a hole in the file, which cannot be read when the disk is full.
     */
    public int touch(long address, int length) {
        MappedByteBuffer buffer = through(address);
        int at = offset(address);
        int last = Math.min(at + Math.min(length, 3 * LINE_BYTES) - 1, at | Layout.PAGE_BYTES - 1);
        return buffer.get(at) + buffer.get(last) + (length > LINE_BYTES ? buffer.get(at + last >>> 1) : 0);
    }

    public int getInt(long address) {
        return through(address + 3).getInt(offset(address));
    }

    /** Reads a word at an address that need not be a multiple of 8. */
    public long getUnaligned(long address) {
        return through(address + 7).getLong(offset(address));
    }

    public byte getByte(long address) {
        return through(address).get(offset(address));
    }

    char getChar(long address) {
        return through(address).getChar(offset(address));
    }

    public void put(long address, long value) {
        StoreHook.beforeStore();
        through(address).putLong(offset(address), value);
    }

    /** Stores three words, the first of them last. */
    public void put(long address, long first, long second, long third) {
        MappedByteBuffer buffer = through(address + 2 * Long.BYTES);
        StoreHook.beforeStore();
        buffer.putLong(offset(address) + 2 * Long.BYTES, third);
        StoreHook.beforeStore();
        buffer.putLong(offset(address) + Long.BYTES, second);
        StoreHook.beforeStore();
        buffer.putLong(offset(address), first);
    }

    public void putRelease(long address, long value) {
        VarHandle.releaseFence();
        put(address, value);
    }

    public void putInt(long address, int value) {
        StoreHook.beforeStore();
        through(address).putInt(offset(address), value);
    }

    void putChar(long address, int value) {
        StoreHook.beforeStore();
        through(address).putChar(offset(address), (char) value);
    }

    public void read(long address, byte[] into, int offset, int length) {
        through(address + length - 1).get(offset(address), into, offset, length);
    }

    public void write(long address, byte[] from, int offset, int length) {
        StoreHook.beforeStore();
        through(address + length - 1).put(offset(address), from, offset, length);
    }

    /** Copies whole words to the start of an array. A number is too short to pay for a bulk copy. */
    public void readWords(long address, byte[] into, int length) {
        if (length == Long.BYTES) {
            Words.put(into, 0, get(address));
        } else {
            read(address, into, 0, length);
        }
    }

    /** As {@link #write}, but may fill up the last word: whole words copy fastest. */
    public void writeWords(long address, byte[] from, int offset, int length) {
        int rounded = (length + Long.BYTES - 1) & -Long.BYTES;
        if (offset + rounded > from.length) {
            write(address, from, offset, length);
        } else if (rounded == 2 * Long.BYTES) {
            put(address, Words.get(from, offset));
            put(address + Long.BYTES, Words.get(from, offset + Long.BYTES));
        } else {
            write(address, from, offset, rounded);
        }
    }

    public void zero(long address, long length) {
        for (long done = 0; done < length; done += ZEROS.length) {
            write(address + done, ZEROS, 0, (int) Math.min(ZEROS.length, length - done));
        }
    }

    /** Feeds bytes to a checksum in place. Allocates, so it is for checks and large entries. */
    public void addTo(CRC32C crc, long address, int length) {
        crc.update(through(address + length - 1).slice(offset(address), length));
    }

    /**
     * Maps the file up to a length. While that is always done in time, the compiler leaves the call to do so out of
     * {@link #through}, and with it the saving and reloading of registers around every access.
     */
    void mapUpTo(long length) {
        if (length > (long) byGranule.length << Layout.GRANULE_SHIFT) {
            mapThrough(0);
        }
    }

    /** Maps all of the file on another thread, so that no write has to wait for it. */
    void mapSoon() {
        file.inBackground(() -> mapThrough(0));
    }

    /** Reads from new pages: one fault on a read maps sixteen of them, where a write would take a fault for each. */
    int faultIn(long from, long to) {
        int sum = 0;
        for (long at = from; at < to; at += FAULT_AROUND_BYTES) {
            sum += getByte(at) + getByte(Math.min(at + FAULT_AROUND_BYTES, to) - 1);
        }
        return sum;
    }

    void force(long fileBytes) {
        for (long start = 0; start < fileBytes; start += Layout.WINDOW_BYTES) {
            through(Math.min(fileBytes, start + Layout.WINDOW_BYTES) - 1).force();
        }
    }

    private static boolean matchesBetween(MappedByteBuffer buffer, int at, byte[] key, int offset, int last) {
        for (int i = Long.BYTES; i < last; i += Long.BYTES) {
            if (buffer.getLong(at + i) != Words.get(key, offset + i)) {
                return false;
            }
        }
        return true;
    }

    private synchronized MappedByteBuffer mapThrough(int granule) {
        int count = (int) (file.length() >>> Layout.GRANULE_SHIFT);
        if (granule >= count) {
            throw new IndexOutOfBoundsException("MiB " + granule + " is past the end of the file");
        }
        int from = byGranule.length;
        MappedByteBuffer[] mapped = Arrays.copyOf(byGranule, Math.max(from, count));
        while (from < count) {
            long start = (long) from << Layout.GRANULE_SHIFT & -Layout.WINDOW_BYTES;
            long end = Math.min(start + Layout.WINDOW_BYTES, (long) count << Layout.GRANULE_SHIFT);
            int to = (int) (end >>> Layout.GRANULE_SHIFT);
            Arrays.fill(mapped, from, to, file.map(start, end - start));
            from = to;
        }
        // Partner of the loads in through, each of which depends on the one before.
        VarHandle.releaseFence();
        byGranule = mapped;
        return mapped[granule];
    }
}
