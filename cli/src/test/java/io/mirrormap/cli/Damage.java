package io.mirrormap.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;

/** What a failing disk does to a closed map file. */
public final class Damage {
    private Damage() {}

    public static void flipByteOf(Path file, String text) throws IOException {
        int at = Files.readString(file, ISO_8859_1).indexOf(text);
        try (RandomAccessFile bytes = new RandomAccessFile(file.toFile(), "rw")) {
            bytes.seek(at);
            bytes.write(text.charAt(0) ^ 1);
        }
    }
}
