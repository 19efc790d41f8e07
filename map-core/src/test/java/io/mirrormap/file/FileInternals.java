package io.mirrormap.file;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.zip.CRC32C;

/** What the survival tests need to know of this package. */
public final class FileInternals {
    private FileInternals() {}

    /** Checks what {@code verify} leaves out: that no page is lost to a dead process, and the counts of pages. */
    public static void assertNoPageIsLost(MapFile file) {
        PageTable table = file.pages().table();
        Set<Long> peerPages = new HashSet<>();
        for (int host = 0; host < Layout.PEER_COUNT; host++) {
            long address = file.control().get(Layout.PEERS + host * Long.BYTES);
            for (int at = 0; address != 0 && at < Layout.PEER_BYTES; at += Layout.PAGE_BYTES) {
                peerPages.add(address + at);
            }
        }
        for (long group = 0; group < table.end(); group += PageTable.GROUP_BYTES) {
            int owned = 0;
            for (long page = group; page < group + PageTable.GROUP_BYTES; page += Layout.PAGE_BYTES) {
                int owner = table.owner(page);
                owned += owner == PageTable.FREE ? 0 : 1;
                boolean lost = owner == PageTable.STAGING
                        || owner == PageTable.DISCARDED
                        || (owner == PageTable.PEER_TABLE && !peerPages.remove(page))
                        || (owner == PageTable.FREE && page < file.control().get(Layout.FIRST_FREE));
                if (lost) {
                    throw new AssertionError("the page at " + page + " is lost to owner " + owner);
                }
            }
            assertThat(table.ownedPages(group)).as("owned pages at %d", group).isEqualTo(owned);
        }
        assertThat(peerPages)
                .as("pages of peers' tables that have another owner")
                .isEmpty();
    }

    /** Makes the image of one file pass for the other file itself, rather than for a copy. */
    public static void moveImage(byte[] image, Path from, Path to) {
        ByteBuffer words = ByteBuffer.wrap(image).order(ByteOrder.LITTLE_ENDIAN);
        if (image.length >= Layout.PEERS && words.getLong(Layout.FILE_INODE) == Host.inode(from)) {
            words.putLong(Layout.FILE_INODE, Host.inode(to));
        }
    }

    /** Parses a description; what it accepts must be written back as it was read. Returns whether it accepted. */
    public static boolean parseDescription(byte[] bytes) {
        Description parsed = Description.parse(bytes);
        if (parsed != null) {
            assertThat(Description.parse(parsed.toBytes())).isEqualTo(parsed);
        }
        return parsed != null;
    }

    /** Gives the description at an offset the checksum of whatever it holds. */
    public static void resealDescription(byte[] bytes, int offset) {
        ByteBuffer words = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
        int length = bytes.length - offset < Long.BYTES ? 0 : words.getInt(offset + Integer.BYTES);
        if (length >= Long.BYTES && length <= bytes.length - offset) {
            CRC32C crc = new CRC32C();
            crc.update(bytes, offset + Integer.BYTES, length - Integer.BYTES);
            words.putInt(offset, (int) crc.getValue());
        }
    }

    public static byte[] bytesOf(Description description) {
        return description.toBytes();
    }

    public static void holdPageLock(MapFile file) {
        file.pages().lock().lock(0);
    }

    /** Returns where the page with the clean mark begins; the identity and the descriptions lie before it. */
    public static int statePage() {
        return Layout.STATE;
    }
}
