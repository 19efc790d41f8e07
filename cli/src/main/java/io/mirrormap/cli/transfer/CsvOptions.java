package io.mirrormap.cli.transfer;

import io.mirrormap.cli.terminal.CommandException;
import io.mirrormap.cli.terminal.Text;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What a user can say about a CSV file, where the file itself leaves it open. */
final class CsvOptions {
    private static final List<Character> USUAL_SEPARATORS = List.of(',', ';', '\t', '|');

    enum Decimal {
        POINT,
        COMMA
    }

    enum Spaces {
        KEEP,
        TRIM
    }

    @Option(names = "--key-column", paramLabel = "NAME", description = "The keys' heading (default: key).")
    @Nullable
    String keyColumn;

    @Option(names = "--value-column", paramLabel = "NAME", description = "The values' heading (default: value).")
    @Nullable
    String valueColumn;

    @Option(names = "--no-header", description = "The first row is data: the key, then the value or its fields.")
    boolean noHeader;

    @Option(names = "--separator", paramLabel = "CHAR", description = "A character, or tab (default: detected).")
    @Nullable
    String separator;

    @Option(names = "--decimal", paramLabel = "point|comma", description = "The decimal mark (default: detected).")
    @Nullable
    Decimal decimal;

    @Option(names = "--spaces", paramLabel = "keep|trim", description = "What to do with spaces around text.")
    @Nullable
    Spaces spaces;

    /** The separators to try. */
    List<Character> separators() {
        if (separator == null) {
            return USUAL_SEPARATORS;
        }
        if (separator.equalsIgnoreCase("tab") || separator.equals("\\t")) {
            return List.of('\t');
        }
        if (separator.length() != 1 || "\"\r\n".contains(separator)) {
            throw new CommandException(
                    "--separator " + Text.quoted(separator) + " cannot separate cells; give one character, or tab");
        }
        return List.of(separator.charAt(0));
    }
}
