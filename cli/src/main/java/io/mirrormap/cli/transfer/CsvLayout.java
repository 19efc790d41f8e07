package io.mirrormap.cli.transfer;

import io.mirrormap.cli.map.Types;
import io.mirrormap.cli.terminal.Text;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/**
 * How a table is laid out, found from its start. The data begins after {@code leadingRows}, of which {@code title} is
 * the first that is neither blank nor the header. {@code padded} says that the header has spaces around its cells.
 */
record CsvLayout(
        char separator,
        boolean padded,
        int leadingRows,
        CsvColumns columns,
        @Nullable String title) {
    private static final int ROWS_SEARCHED = 30;

    // Excel's own way to name the separator.
    private static final Pattern SEPARATOR_LINE = Pattern.compile("(?i)\"?sep=([^\"\r\n])\"?[\r\n]");

    /** Finds the layout, or throws with the option that would settle it. */
    static CsvLayout detect(String preview, Types types, CsvOptions options) throws IOException {
        Matcher declared = SEPARATOR_LINE.matcher(preview);
        int first = declared.lookingAt() ? 1 : 0;
        List<Character> separators = first == 1 && options.separator == null
                ? List.of(declared.group(1).charAt(0))
                : options.separators();
        return options.noHeader
                ? withoutHeader(preview, first, separators, CsvColumns.inOrder(types))
                : withHeader(preview, first, separators, types, options);
    }

    private static CsvLayout withHeader(
            String preview, int first, List<Character> separators, Types types, CsvOptions options) throws IOException {
        CsvLayout earliest = null;
        for (char separator : separators) {
            List<List<String>> rows = rows(preview, separator, false);
            List<List<String>> trimmed = rows(preview, separator, true);
            String title = null;
            for (int i = first; i < trimmed.size() && (earliest == null || i + 1 < earliest.leadingRows); i++) {
                List<String> row = trimmed.get(i);
                CsvColumns columns = CsvColumns.named(row, types, options);
                // Under other rows, a heading that is merely inferred is more likely a cell of data.
                if (columns != null && (title == null || !columns.isKeyInferred())) {
                    boolean padded = i >= rows.size() || !rows.get(i).equals(row);
                    earliest = new CsvLayout(separator, padded, i + 1, columns, title);
                } else if (title == null && !isBlank(row)) {
                    title = String.join(String.valueOf(separator), row);
                }
            }
        }
        if (earliest == null) {
            throw new IOException(noHeader(preview.lines().skip(first).toList(), types, options));
        }
        String repeated = earliest.columns.repeatedHeading();
        if (repeated != null) {
            throw new IOException("two columns are headed " + Text.quoted(repeated) + "; rename one");
        }
        return earliest;
    }

    private static String noHeader(List<String> lines, Types types, CsvOptions options) {
        List<String> fields = CsvColumns.fieldNames(types.value().shape());
        List<String> needed = new ArrayList<>(List.of(options.keyColumn == null ? Row.KEY : options.keyColumn));
        if (options.valueColumn != null) {
            needed.add(options.valueColumn);
        } else {
            needed.addAll(fields.isEmpty() ? List.of(Row.VALUE) : fields);
        }
        String start =
                lines.stream().filter(line -> !line.isBlank()).findFirst().orElse("");
        List<String> present =
                Stream.of(start.split("[,;\t|\"]", -1)).map(CsvColumns::plain).toList();
        List<String> lacking = needed.stream()
                .filter(name -> !present.contains(CsvColumns.plain(name)))
                .toList();
        return "no row has the headings " + String.join(", ", needed) + " (the first is " + Text.quoted(start)
                + (lacking.isEmpty() || lacking.equals(needed) ? "" : ", which lacks " + String.join(", ", lacking))
                + "); name the columns with --key-column and --value-column, or give --no-header if the first row is data";
    }

    private static CsvLayout withoutHeader(String preview, int first, List<Character> separators, CsvColumns columns)
            throws IOException {
        List<Character> fitting = new ArrayList<>();
        long best = 0;
        for (char separator : separators) {
            long fit = rows(preview, separator, false).stream()
                    .skip(first)
                    .filter(row -> row.size() >= columns.width() && isBlank(row.subList(columns.width(), row.size())))
                    .count();
            if (fit > best) {
                fitting.clear();
                best = fit;
            }
            if (fit == best) {
                fitting.add(separator);
            }
        }
        if (fitting.size() > 1) {
            throw new IOException((best == 0 ? "no" : "more than one") + " usual separator gives rows of "
                    + columns.width() + " cells; name it with --separator");
        }
        return new CsvLayout(fitting.get(0), false, first, columns, null);
    }

    /** The first rows, as far as they can be read with this separator. */
    private static List<List<String>> rows(String preview, char separator, boolean padded) throws IOException {
        List<List<String>> rows = new ArrayList<>();
        try (CSVParser parser = parser(new StringReader(preview), separator, padded)) {
            parser.stream().limit(ROWS_SEARCHED).map(CSVRecord::toList).forEach(rows::add);
        } catch (UncheckedIOException wrongSeparatorOrEndOfPreview) {
            return rows;
        }
        return rows;
    }

    CSVParser parser(Reader text) throws IOException {
        return parser(text, separator, padded);
    }

    private static CSVParser parser(Reader text, char separator, boolean padded) throws IOException {
        return CSVFormat.RFC4180
                .builder()
                .setDelimiter(separator)
                .setIgnoreSurroundingSpaces(padded)
                .get()
                .parse(text);
    }

    static boolean isBlank(List<String> row) {
        return row.stream().allMatch(String::isBlank);
    }
}
