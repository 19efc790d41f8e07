package io.mirrormap.cli.transfer;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.mirrormap.cli.terminal.CommandException;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.nio.charset.CodingErrorAction;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/** The input of {@code load} as text. This is the one place that knows about encodings. */
final class InputText {
    /** How far {@link #preview} looks. */
    static final int PREVIEW_CHARS = 64 * 1024;

    // No decoder gives a surrogate without its partner, so this marks bad bytes and lets the line be told.
    private static final char UNDECODABLE = 0xdfff;
    private static final char BYTE_ORDER_MARK = 0xfeff;
    private static final int SIGNATURE_BYTES = 4;

    // The mark of UTF-32LE starts with that of UTF-16LE, so the order matters.
    private static final List<Map.Entry<String, Charset>> MARKS = List.of(
            Map.entry("efbbbf", UTF_8),
            Map.entry("fffe0000", Charset.forName("UTF-32LE")),
            Map.entry("0000feff", Charset.forName("UTF-32BE")),
            Map.entry("fffe", UTF_16LE),
            Map.entry("feff", UTF_16BE));

    private static final Map<String, String> NOT_TEXT = Map.of(
            "1f8b", "is compressed; pipe it through gunzip",
            "504b0304", "is a workbook or a zip archive; save the sheet as CSV",
            "d0cf11e0", "is an Excel workbook; save the sheet as CSV");

    private final BufferedReader reader;
    private final Charset charset;

    /** Decodes by the byte-order mark, else as {@code declared}, else as UTF-16 if it looks so, else as UTF-8. */
    InputText(InputStream input, String name, @Nullable Charset declared) throws IOException {
        InputStream bytes = new BufferedInputStream(input);
        bytes.mark(SIGNATURE_BYTES);
        String signature = HexFormat.of().formatHex(bytes.readNBytes(SIGNATURE_BYTES));
        bytes.reset();
        NOT_TEXT.forEach((start, advice) -> {
            if (signature.startsWith(start)) {
                throw new CommandException(name + " " + advice);
            }
        });
        charset = MARKS.stream()
                .filter(mark -> signature.startsWith(mark.getKey()))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElse(declared != null ? declared : unmarked(signature));
        reader = new BufferedReader(new InputStreamReader(
                bytes,
                charset.newDecoder()
                        .onMalformedInput(CodingErrorAction.REPLACE)
                        .onUnmappableCharacter(CodingErrorAction.REPLACE)
                        .replaceWith(String.valueOf(UNDECODABLE))));
        do {
            reader.mark(1);
        } while (reader.read() == BYTE_ORDER_MARK);
        reader.reset();
    }

    private static Charset unmarked(String signature) {
        if (signature.matches("((?!00)..00){2}")) {
            return UTF_16LE;
        }
        return signature.matches("(00(?!00)..){2}") ? UTF_16BE : UTF_8;
    }

    BufferedReader reader() {
        return reader;
    }

    /** The text that comes next, left unread. */
    String preview() throws IOException {
        char[] chars = new char[PREVIEW_CHARS];
        reader.mark(PREVIEW_CHARS + 1);
        int length = IOUtils.read(reader, chars);
        reader.reset();
        return new String(chars, 0, length);
    }

    /** Refuses text that came from bytes which the encoding does not allow. */
    void requireDecoded(String text) {
        for (int at = text.indexOf(UNDECODABLE); at >= 0; at = text.indexOf(UNDECODABLE, at + 1)) {
            if (at == 0 || !Character.isHighSurrogate(text.charAt(at - 1))) {
                throw new IllegalArgumentException("the text is not valid " + charset.name()
                        + "; name its encoding, such as --encoding windows-1252, or save it as UTF-8");
            }
        }
    }
}
