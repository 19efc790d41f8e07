package io.mirrormap.replication.protocol;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/** What can happen to a map file while nobody has it open. */
final class SimDisk {
    private static final int PAGE_BYTES = 4096;
    private static final int NEW_FILE_BYTES = 2 << 20;
    private static final int MAX_SPARES = 12;
    private static final ArrayDeque<Path> SPARES = new ArrayDeque<>();

    private SimDisk() {}

    /** A copy of the file's pages. Those that are all zero take no memory. */
    record Image(byte[][] pages) {}

    private static final byte[] ZEROS = new byte[PAGE_BYTES];
    private static final ThreadLocal<ByteBuffer> BUFFER =
            ThreadLocal.withInitial(() -> ByteBuffer.allocateDirect(256 * PAGE_BYTES));

    static Image read(Path file) {
        try (FileChannel channel = FileChannel.open(file)) {
            List<byte[]> pages = new ArrayList<>();
            ByteBuffer buffer = BUFFER.get();
            byte[] page = new byte[PAGE_BYTES];
            while (channel.read(buffer.clear()) > 0) {
                for (buffer.flip(); buffer.hasRemaining(); ) {
                    buffer.get(page);
                    pages.add(Arrays.equals(page, ZEROS) ? ZEROS : page.clone());
                }
            }
            return new Image(pages.toArray(byte[][]::new));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Writes over the file, which keeps its inode if it exists, as with {@code cp}. */
    static void write(Path file, Image image) {
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            channel.truncate(0);
            for (int page = 0; page < image.pages.length; page++) {
                if (image.pages[page] != ZEROS || page == image.pages.length - 1) {
                    channel.write(ByteBuffer.wrap(image.pages[page]), (long) page * PAGE_BYTES);
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Leaves each page either as it is, or as it was at the last flush. */
    static void losePower(Path file, Image flushed, SplittableRandom random) {
        byte[][] pages = read(file).pages;
        double lost = random.nextDouble() * 1.2;
        for (int page = 0; page < pages.length; page++) {
            if (random.nextDouble() < lost) {
                pages[page] = page < flushed.pages.length ? flushed.pages[page] : ZEROS;
            }
        }
        write(file, new Image(pages));
    }

    /**
     * Moves a file out of the way. It stays until the end, so that no later file gets its inode by chance, which would
     * make a run depend on more than its seed.
     */
    static void moveAway(Path file, long serial) {
        try {
            if (Files.exists(file)) {
                Files.move(file, file.resolveSibling(file.getFileName() + ".gone" + serial));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /**
     * Disposes of a file. Getting and freeing pages is a quarter of a seed's cost, so a few map files are kept, marked as
     * unfinished, for a store to lay out anew. The others are freed now, and not when their mapping is collected.
     */
    static synchronized void release(Path file) throws IOException {
        boolean keep = Files.size(file) == NEW_FILE_BYTES && SPARES.size() < MAX_SPARES;
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
            if (keep) {
                channel.write(StandardCharsets.US_ASCII.encode("MirrNew\n"));
            } else {
                channel.truncate(0);
            }
        }
        if (keep) {
            Path spare = file.getParent()
                    .resolveSibling("mirrormap-spare-" + ProcessHandle.current().pid() + "-" + SPARES.size());
            SPARES.push(Files.move(file, spare, StandardCopyOption.REPLACE_EXISTING));
            spare.toFile().deleteOnExit();
        } else {
            Files.delete(file);
        }
    }

    /** Puts a spare in the place of a file that is about to be made. */
    static synchronized void prepare(Path file) {
        try {
            if (!SPARES.isEmpty() && !Files.exists(file)) {
                Files.move(SPARES.pop(), file);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
