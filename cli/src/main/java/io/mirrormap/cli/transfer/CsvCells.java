package io.mirrormap.cli.transfer;

import io.mirrormap.cli.json.ValueFormat;
import io.mirrormap.cli.terminal.Text;
import io.mirrormap.cli.transfer.CsvOptions.Decimal;
import io.mirrormap.cli.transfer.CsvOptions.Spaces;
import io.mirrormap.codec.shape.Scalar;
import io.mirrormap.codec.shape.Shape;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads cells as spreadsheets write them. Where a cell could mean two things, it refuses and names the option. */
final class CsvCells {
    private static final Pattern EDGE_SPACE = Pattern.compile("^\\h++|(?<!\\h)\\h++\\z");
    private static final Pattern GROUP_MARK = Pattern.compile("[\\h'\u2019.,]");
    private static final Pattern WITH_POINT = number("\\.", ",");
    private static final Pattern WITH_COMMA = number(",", "\\.");

    private final char separator;
    private final @Nullable Spaces spaces;
    private @Nullable Decimal decimal;

    CsvCells(char separator, CsvOptions options) {
        this.separator = separator;
        this.spaces = options.spaces;
        this.decimal = options.decimal;
    }

    private static Pattern number(String decimalMark, String groupMark) {
        return Pattern.compile("[+-]?(\\d*+|[1-9]\\d{0,2}([\\h'\u2019" + groupMark + "])\\d{3}(\\2\\d{3})*+)("
                + decimalMark + "\\d*+)?([eE][+-]?\\d++)?");
    }

    Object read(Shape shape, String cell) {
        String trimmed = EDGE_SPACE.matcher(cell).replaceAll("");
        if (shape == Scalar.STRING || shape == Scalar.CHAR) {
            if (spaces == null && !trimmed.equals(cell)) {
                throw new IllegalArgumentException(
                        Text.quoted(cell) + " has spaces around it; give --spaces trim or --spaces keep");
            }
            return ValueFormat.fromText(shape, spaces == Spaces.TRIM ? trimmed : cell);
        }
        if (shape instanceof Scalar scalar && scalar.isNumber()) {
            return scalar.parse(plainNumber(scalar, trimmed.replace('\u2212', '-')));
        }
        if (shape == Scalar.BOOLEAN) {
            return switch (trimmed.toLowerCase(Locale.ROOT)) {
                case "yes", "1" -> true;
                case "no", "0" -> false;
                default -> Scalar.BOOLEAN.parse(trimmed);
            };
        }
        return ValueFormat.fromText(shape, shape instanceof Scalar ? Row.withIsoSeparator(trimmed) : trimmed);
    }

    /** The number without grouping, and with a point as its decimal mark. */
    private String plainNumber(Scalar scalar, String cell) {
        boolean point = WITH_POINT.matcher(cell).matches();
        boolean comma = WITH_COMMA.matcher(cell).matches();
        if (!point && !comma) {
            return cell;
        }
        boolean integer = scalar != Scalar.FLOAT && scalar != Scalar.DOUBLE && scalar != Scalar.DECIMAL;
        int mark = cell.lastIndexOf(decimalMark(cell, point, comma, integer) == Decimal.COMMA ? ',' : '.');
        String whole =
                GROUP_MARK.matcher(mark < 0 ? cell : cell.substring(0, mark)).replaceAll("");
        String fraction = mark < 0 ? "" : cell.substring(mark + 1);

        if (integer && (cell.contains("E") || cell.contains("e"))) {
            throw new IllegalArgumentException(Text.quoted(cell)
                    + " has an exponent, so the spreadsheet may have dropped digits; format the column as a number");
        }
        return mark < 0 || (integer && fraction.matches("0*")) ? whole : whole + "." + fraction;
    }

    /** The first number that can be read only one way settles the decimal mark for the rest of the file. */
    private Decimal decimalMark(String cell, boolean point, boolean comma, boolean integer) {
        if (point != comma) {
            Decimal shown = point ? Decimal.POINT : Decimal.COMMA;
            if (decimal != null && decimal != shown) {
                throw new IllegalArgumentException(Text.quoted(cell) + " is not a number with a decimal "
                        + Text.words(decimal) + ", which this file is taken to use; see --decimal");
            }
            decimal = shown;
        }
        if (decimal != null) {
            return decimal;
        }
        // Commas between the cells suggest a decimal point, but not in a whole number such as 1.000.
        if (cell.contains(",") || (cell.contains(".") && (separator != ',' || integer))) {
            throw new IllegalArgumentException(
                    Text.quoted(cell) + " could be a fraction or thousands; give --decimal point or --decimal comma");
        }
        if (cell.contains(".")) {
            decimal = Decimal.POINT;
        }
        return Decimal.POINT;
    }
}
