package io.mirrormap.file;

/**
 * Every fixed offset of a map file; {@code docs/file-format.md} explains the fields. Numbers are little-endian.
 *
 * <pre>
 *        0  identity      written once: magic, version, checksum, incarnation, salt
 *    4 KiB  description   two checksummed copies: shapes, host id, members, settings
 *   76 KiB  state         clean mark, lengths, counters, the file-wide locks
 *   80 KiB  peers         the address of each peer's table
 *   84 KiB  processes     one slot for each attached process
 *  116 KiB  cursors       how far each listener has read each segment
 *  244 KiB  segments      256 headers
 *  324 KiB  free lists    192 heads for each segment
 *  724 KiB  page table    who owns each page of the first window; later windows begin with theirs
 * 1240 KiB  pages         indexes, entries and peers' tables
 * </pre>
 */
public final class Layout {
    public static final int FORMAT_VERSION = 1;
    public static final int KIB = 1024;
    public static final int PAGE_SHIFT = 12;
    public static final int PAGE_BYTES = 1 << PAGE_SHIFT;
    public static final int WINDOW_SHIFT = 30;
    public static final long WINDOW_BYTES = 1L << WINDOW_SHIFT;
    public static final long MAX_FILE_BYTES = 1L << 40;

    /** A file's length is always a multiple of this. */
    static final int GRANULE_SHIFT = 20;

    static final int INITIAL_BYTES = 2 << GRANULE_SHIFT;

    // Identity.
    static final int MAGIC = 0;
    static final int VERSION = 8;
    static final int IDENTITY_CHECK = 12;
    static final int INCARNATION = 16;
    static final int SALT = 24;
    static final int IDENTITY_BYTES = 32;

    static final int DESCRIPTIONS = 4 * KIB;
    static final int DESCRIPTION_BYTES = 36 * KIB;

    // State. Its first cache line is all that a write reads here.
    static final int STATE = 76 * KIB;
    public static final int SLEEPERS = STATE;
    public static final int KEEPERS = STATE + 8;
    static final int DESCRIPTION_GENERATION = STATE + 16;
    static final int CLEAN_MARK = STATE + 64;
    static final int CLEAN_CHECK = STATE + 72;
    static final int BOOT_ID = STATE + 80;
    static final int FILE_INODE = STATE + 88;
    static final int SIDECAR_INODE = STATE + 96;
    static final int LAST_TOKEN = STATE + 104;
    static final int LENGTH = STATE + 128;
    static final int WRITTEN = STATE + 136;
    static final int FIRST_FREE = STATE + 144;
    public static final int SALVAGE_ID = STATE + 152;
    public static final int RECOVERIES = STATE + 192;
    public static final int DAMAGED = STATE + 200;
    public static final int EVICTIONS = STATE + 208;
    public static final int EXPIRATIONS = STATE + 216;
    public static final int ACKNOWLEDGEMENT_TIMEOUTS = STATE + 224;
    static final int PAGE_LOCK = STATE + 256;
    static final int DESCRIPTION_LOCK = STATE + 320;
    public static final int CAP_LOCK = STATE + 384;
    public static final int AWAITED = STATE + 448;
    static final int CONSUMERS = STATE + 512;
    public static final int CONSUMER_COUNT = 64;

    public static final int PEERS = 80 * KIB;
    public static final int PEER_COUNT = 256;
    public static final int PEER_BYTES = 8 * KIB;

    static final int PROCESSES = 84 * KIB;
    static final int PROCESS_COUNT = 1024;
    static final int PROCESS_BYTES = 32;
    static final int PROCESS_TOKEN = 0;
    static final int PROCESS_PID = 8;
    static final int PROCESS_FINGERPRINT = 16;
    static final int PROCESS_SINCE = 24;

    static final int CURSORS = 116 * KIB;

    // A segment's header is five cache lines: an odd stride spreads the headers over the cache's sets.
    public static final int SEGMENTS = 244 * KIB;
    public static final int SEGMENT_COUNT = 256;
    public static final int SEGMENT_BYTES = 320;
    // All that a reader needs, on a line that few writes touch.
    public static final int SEGMENT_VERSION = 0;
    public static final int SEGMENT_INDEX = 8;
    public static final int SEGMENT_RING_START = 16;
    // What most writes change.
    public static final int SEGMENT_LOCK = 64;
    public static final int SEGMENT_SEQUENCE = 72;
    public static final int SEGMENT_FLOOR = 80;
    public static final int SEGMENT_ENTRIES = 88;
    public static final int SEGMENT_ENTRY_BYTES = 96;
    public static final int SEGMENT_USED_SLOTS = 104;
    public static final int SEGMENT_RETIRED_NEXT = 112;
    public static final int SEGMENT_NEXT_EXPIRY = 120;
    public static final int SEGMENT_RETIRED = 128;
    public static final int RETIRED_LIMIT = 8;
    // What inserts and removes change.
    public static final int SEGMENT_SPARE = 192;
    public static final int SEGMENT_SPARE_END = 200;
    public static final int SEGMENT_OWNED_BYTES = 208;
    public static final int SEGMENT_TOMBSTONES = 216;
    public static final int SEGMENT_TOMBSTONE_BYTES = 224;
    public static final int SEGMENT_NEXT_MERGE = 232;
    public static final int SEGMENT_PURGED = 240;

    public static final int FREE_LISTS = 324 * KIB;
    public static final int FREE_LIST_COUNT = 192;
    public static final int FREE_LISTS_BYTES = 1600;

    // A window's table: a 16-bit owner for each page, then a 16-bit count of owned pages for each MiB.
    static final int FIRST_PAGE_TABLE = 724 * KIB;
    static final int PAGE_COUNTS = 512 * KIB;
    static final int PAGE_TABLE_BYTES = 516 * KIB;
    public static final int FIRST_PAGE = FIRST_PAGE_TABLE + PAGE_TABLE_BYTES;

    private Layout() {}

    /** Returns the offset of a segment's header. */
    public static int segment(int segment) {
        return SEGMENTS + segment * SEGMENT_BYTES;
    }

    public static int freeList(int segment, int sizeClass) {
        return FREE_LISTS + segment * FREE_LISTS_BYTES + sizeClass * Long.BYTES;
    }

    static int process(int slot) {
        return PROCESSES + slot * PROCESS_BYTES;
    }

    static int cursor(int consumer, int segment) {
        return CURSORS + (consumer * SEGMENT_COUNT + segment) * Long.BYTES;
    }

    /** Returns the address of the page table of the window that holds an address. */
    static long pageTable(long address) {
        return address < WINDOW_BYTES ? FIRST_PAGE_TABLE : address & -WINDOW_BYTES;
    }

    /** Rounds up to a multiple of a power of two. */
    public static long roundUp(long value, long unit) {
        return (value + unit - 1) & -unit;
    }
}
