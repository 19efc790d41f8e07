package io.mirrormap.survival;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.file.Path;

/** The bytes of a whole file at one instant. */
final class Images {
    private Images() {}

    static byte[] of(Path path) {
        try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "r")) {
            byte[] image = new byte[Math.toIntExact(file.length())];
            file.readFully(image);
            return image;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Keeps the inode of a file, which nobody may have open. */
    static void restore(Path path, byte[] image) {
        try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
            file.write(image);
            file.setLength(image.length);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
