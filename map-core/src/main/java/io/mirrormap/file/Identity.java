package io.mirrormap.file;

import io.mirrormap.MapFileException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.zip.CRC32C;

/**
 * The first bytes of a file. They are written last when it is made, and never again.
 *
 * @param incarnation tells this file, and copies of it, from one that was made anew
 * @param salt makes a key's place in its segment, and an entry's seal, this file's own
 */
public record Identity(long incarnation, long salt) {
    private static final byte[] MAGIC = "MirrMap\n".getBytes(StandardCharsets.US_ASCII);

    /** Stands in for the magic while the file is being made: whoever finds it starts again. */
    static final byte[] UNFINISHED = "MirrNew\n".getBytes(StandardCharsets.US_ASCII);

    static boolean isUnmade(DataFile file) {
        return file.length() == 0 || Arrays.equals(file.read(Layout.MAGIC, Long.BYTES), UNFINISHED);
    }

    static Identity read(DataFile file) {
        byte[] bytes = file.read(0, Layout.IDENTITY_BYTES);
        ByteBuffer fields = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
        if (!Arrays.equals(bytes, 0, MAGIC.length, MAGIC, 0, MAGIC.length)) {
            throw new MapFileException(file.path() + " is not a MirrorMap file; name a map file, or a new path");
        }
        int version = fields.getInt(Layout.VERSION);
        if (version > Layout.FORMAT_VERSION) {
            throw new MapFileException(file.path() + " has format version " + version
                    + ", and this MirrorMap reads up to " + Layout.FORMAT_VERSION + "; upgrade MirrorMap");
        }
        if (file.length() < Layout.STATE + Layout.PAGE_BYTES) {
            throw cutShort(file, Layout.INITIAL_BYTES);
        }
        if (version != Layout.FORMAT_VERSION || fields.getInt(Layout.IDENTITY_CHECK) != check(bytes)) {
            throw damagedHeader(file);
        }
        return new Identity(fields.getLong(Layout.INCARNATION), fields.getLong(Layout.SALT));
    }

    static MapFileException cutShort(DataFile file, long expected) {
        return new MapFileException(file.path() + " is cut short: it has " + file.length() + " bytes of " + expected
                + "; copy it again, or restore it from a backup");
    }

    static MapFileException damagedHeader(DataFile file) {
        return new MapFileException(file.path() + " has a damaged header; restore it from a backup, or move it away"
                + " and let it fill from its peers");
    }

    byte[] toBytes() {
        byte[] bytes = new byte[Layout.IDENTITY_BYTES];
        ByteBuffer fields = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
        fields.put(Layout.MAGIC, MAGIC).putInt(Layout.VERSION, Layout.FORMAT_VERSION);
        fields.putLong(Layout.INCARNATION, incarnation).putLong(Layout.SALT, salt);
        fields.putInt(Layout.IDENTITY_CHECK, check(bytes));
        return bytes;
    }

    private static int check(byte[] bytes) {
        CRC32C crc = new CRC32C();
        crc.update(bytes, 0, Layout.IDENTITY_CHECK);
        crc.update(bytes, Layout.INCARNATION, Layout.IDENTITY_BYTES - Layout.INCARNATION);
        return (int) crc.getValue();
    }
}
