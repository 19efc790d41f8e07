package io.mirrormap.replication.config;

import io.mirrormap.replication.address.Addresses;
import java.nio.charset.StandardCharsets;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * How one kind of value is read and written. The parser refuses with an {@link IllegalArgumentException} whose message
 * goes on from "the value ...", and it accepts whatever the printer gives.
 */
record Syntax<T>(Function<String, T> parser, Function<T, String> printer) {
    static final Syntax<String> NAME = text(Syntax::name);
    static final Syntax<String> SECRET = text(UnaryOperator.identity());
    static final Syntax<String> ADDRESS = text(Addresses::canonical);
    static final Syntax<String> PATH = text(PathTemplates::canonical);
    static final Syntax<String> CLASS_NAME = text(Syntax::className);
    static final Syntax<Boolean> FLAG = new Syntax<>(Syntax::flag, String::valueOf);
    static final Syntax<Set<PosixFilePermission>> PERMISSIONS =
            new Syntax<>(Syntax::permissions, PosixFilePermissions::toString);

    private static final int MAX_NAME_BYTES = 200;
    private static final Pattern JAVA_NAME = Pattern.compile("[\\p{L}_$][\\p{L}\\p{N}_$.]*(\\[])?");
    private static final Pattern IMPLIED_PACKAGE = Pattern.compile("^java\\.(lang\\.(?=\\w+$)|util\\.(?=UUID$))");
    private static final Pattern OCTAL_MODE = Pattern.compile("(0o?)?[0-7]{3}");

    static <E extends Enum<E>> Syntax<E> oneOf(Class<E> type) {
        Function<E, String> printer = constant -> constant.name().toLowerCase(Locale.ROOT);
        E[] constants = type.getEnumConstants();
        String choices = Arrays.stream(constants).map(printer).collect(Collectors.joining(", "));
        return new Syntax<>(
                text -> Arrays.stream(constants)
                        .filter(constant -> Text.fold(constant.name()).equals(Text.fold(text)))
                        .findFirst()
                        .orElseThrow(() -> new IllegalArgumentException("is not a choice; use one of " + choices)),
                printer);
    }

    private static Syntax<String> text(UnaryOperator<String> parser) {
        return new Syntax<>(parser, Function.identity());
    }

    /** Refuses text that looks like something it is not. */
    static void requirePlain(String text) {
        if (text.isEmpty()) {
            throw new IllegalArgumentException("is empty; give it some text");
        }
        if (text.chars().anyMatch(Text::isInvisible)) {
            throw new IllegalArgumentException("holds a control character; remove it");
        }
        if ("“”„‘’".indexOf(text.charAt(0)) >= 0) {
            throw new IllegalArgumentException("is in typographic quotes; use straight ones, or none");
        }
    }

    private static String name(String text) {
        requirePlain(text);
        if (text.getBytes(StandardCharsets.UTF_8).length > MAX_NAME_BYTES) {
            throw new IllegalArgumentException("is too long; keep it to " + MAX_NAME_BYTES + " bytes");
        }
        // Editors differ in how they store an accent, and hosts compare names byte by byte.
        return Normalizer.normalize(text, Normalizer.Form.NFC);
    }

    private static String className(String text) {
        if (!JAVA_NAME.matcher(text).matches()) {
            throw new IllegalArgumentException("is not a class name; write it like String or com.example.Quote");
        }
        return IMPLIED_PACKAGE.matcher(text).replaceFirst("");
    }

    private static Boolean flag(String text) {
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "true", "yes", "on", "y", "1" -> true;
            case "false", "no", "off", "n", "0" -> false;
            default -> throw new IllegalArgumentException("is neither true nor false; write one of those");
        };
    }

    private static Set<PosixFilePermission> permissions(String text) {
        StringBuilder letters = new StringBuilder(text);
        if (OCTAL_MODE.matcher(text).matches()) {
            int mode = Integer.parseInt(text.substring(text.length() - 3), 8);
            letters = new StringBuilder("rwxrwxrwx");
            for (int i = 0; i < letters.length(); i++) {
                if ((mode << i & 0x100) == 0) {
                    letters.setCharAt(i, '-');
                }
            }
        }
        if (!letters.toString().matches("rw[x-]([r-][w-][x-]){2}")) {
            throw new IllegalArgumentException(
                    "is not a mode that lets the owner read and write; write it like rw-rw---- or 660");
        }
        return Set.copyOf(PosixFilePermissions.fromString(letters.toString()));
    }
}
