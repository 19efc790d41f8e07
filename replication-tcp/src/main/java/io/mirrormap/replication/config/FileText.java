package io.mirrormap.replication.config;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Reads a cluster file's bytes as text, in whichever Unicode encoding it was saved. */
final class FileText {
    static final int MAX_BYTES = 1 << 20;

    private FileText() {}

    static String read(Path file, Problems problems) {
        byte[] bytes = bytes(file, problems);
        if (bytes.length > MAX_BYTES) {
            throw problems.fatal(Problems.NO_LINE, "the file is over 1 MiB, the limit; is it the right file?");
        }
        Charset charset = encodingOf(bytes);
        CharBuffer chars = CharBuffer.allocate(bytes.length);
        boolean malformed =
                charset.newDecoder().decode(ByteBuffer.wrap(bytes), chars, true).isError();
        String text = chars.flip().toString().replace("\r\n", "\n").replace('\r', '\n');
        if (malformed) {
            throw problems.fatal(
                    lineAt(text, text.length()), "the text is not " + charset + "; save the file as UTF-8");
        }
        return text.replaceFirst("^\uFEFF+", "");
    }

    static int lineAt(String text, int index) {
        return 1 + (int) text.chars().limit(index).filter(c -> c == '\n').count();
    }

    private static byte[] bytes(Path file, Problems problems) {
        try (InputStream in = Files.newInputStream(file)) {
            return in.readNBytes(MAX_BYTES + 1);
        } catch (NoSuchFileException e) {
            throw problems.fatal(Problems.NO_LINE, "there is no such file; looked for " + file.toAbsolutePath());
        } catch (AccessDeniedException e) {
            throw problems.fatal(Problems.NO_LINE, "this user may not read the file; check its permissions");
        } catch (IOException e) {
            throw problems.fatal(Problems.NO_LINE, "cannot read the file: " + e.getMessage());
        }
    }

    /** Goes by the byte-order mark, or else by the zero bytes of the first character, as the YAML standard does. */
    private static Charset encodingOf(byte[] bytes) {
        if (bytes.length < Integer.BYTES) {
            return StandardCharsets.UTF_8;
        }
        int head = ByteBuffer.wrap(bytes).getInt();
        if (head >>> 16 == 0) {
            return Charset.forName("UTF-32BE");
        } else if ((head & 0xFFFF) == 0) {
            return Charset.forName("UTF-32LE");
        } else if (head >>> 16 == 0xFEFF || bytes[0] == 0) {
            return StandardCharsets.UTF_16BE;
        } else if (head >>> 16 == 0xFFFE || bytes[1] == 0) {
            return StandardCharsets.UTF_16LE;
        }
        return StandardCharsets.UTF_8;
    }
}
