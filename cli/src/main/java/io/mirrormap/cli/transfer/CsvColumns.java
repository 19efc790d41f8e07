package io.mirrormap.cli.transfer;

import io.mirrormap.cli.map.Types;
import io.mirrormap.codec.shape.Shape;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Which columns of a table hold the key, the value and the expiry (-1 if none does). A key or a value has one column,
 * or, if it is a record, one for each field. {@code headings} is empty for a table without a header.
 * {@code isKeyInferred} says that one heading alone was recognised.
 */
record CsvColumns(Part key, Part value, int expires, List<String> headings, boolean isKeyInferred) {
    /** {@code byField} says that the columns are a record's fields, and not the whole value. */
    record Part(List<Integer> columns, boolean byField) {}

    /** The columns of a table that has no header. */
    static CsvColumns inOrder(Types types) {
        Part key = inOrder(types.key().shape(), 0);
        return new CsvColumns(key, inOrder(types.value().shape(), key.columns().size()), -1, List.of(), false);
    }

    private static Part inOrder(Shape shape, int first) {
        int fields = fieldNames(shape).size();
        return new Part(
                IntStream.range(first, first + Math.max(1, fields)).boxed().toList(), fields > 0);
    }

    /** The columns that this row names, or null if it is not the header. */
    static @Nullable CsvColumns named(List<String> row, Types types, CsvOptions options) {
        List<String> names = row.stream().map(CsvColumns::plain).toList();
        Part value = find(names, options.valueColumn, Row.VALUE, types.value().shape());
        if (value == null) {
            return null;
        }
        Part key = find(names, options.keyColumn, Row.KEY, types.key().shape());
        int headed = names.indexOf(Row.EXPIRES);
        int expires = value.columns().contains(headed)
                        || (key != null && key.columns().contains(headed))
                ? -1
                : headed;
        if (key != null) {
            return new CsvColumns(key, value, expires, row, false);
        }
        // The one column that is left over can only be the key.
        List<Integer> others = unused(names, List.of(value), expires);
        return options.keyColumn == null && others.size() == 1
                ? new CsvColumns(
                        new Part(others, false),
                        value,
                        expires,
                        row,
                        value.columns().size() == 1)
                : null;
    }

    private static @Nullable Part find(List<String> names, @Nullable String chosen, String usual, Shape shape) {
        List<Integer> fields = fieldNames(shape).stream()
                .map(field -> names.indexOf(plain(field)))
                .toList();
        if (chosen == null && !fields.isEmpty() && !fields.contains(-1)) {
            return new Part(fields, true);
        }
        int column = names.indexOf(chosen == null ? usual : plain(chosen));
        return column < 0 ? null : new Part(List.of(column), false);
    }

    static List<String> fieldNames(Shape shape) {
        return shape instanceof Shape.RecordOf record
                ? record.fields().stream().map(Shape.Field::name).toList()
                : List.of();
    }

    /** A heading without what people vary: {@code Bid Price}, {@code bid_price} and {@code bidPrice} are one. */
    static String plain(String heading) {
        return heading.toLowerCase(Locale.ROOT).replaceAll("[\\h\\v_-]", "");
    }

    private static List<Integer> unused(List<String> names, List<Part> parts, int expires) {
        return IntStream.range(0, names.size())
                .filter(column -> column != expires && !names.get(column).isBlank())
                .filter(column ->
                        parts.stream().noneMatch(part -> part.columns().contains(column)))
                .boxed()
                .toList();
    }

    /** The headings of the columns that are not loaded. */
    List<String> ignored() {
        return unused(headings, List.of(key, value), expires).stream()
                .map(headings::get)
                .toList();
    }

    /** A heading that is needed and stands twice, or null. */
    @Nullable
    String repeatedHeading() {
        List<String> names = headings.stream().map(CsvColumns::plain).toList();
        return used().stream()
                .filter(column -> column < names.size() && names.lastIndexOf(names.get(column)) != column)
                .map(headings::get)
                .findFirst()
                .orElse(null);
    }

    /** The cells that a row must have. */
    int width() {
        return used().stream().mapToInt(column -> column + 1).max().orElseThrow();
    }

    private List<Integer> used() {
        List<Integer> used = new ArrayList<>(key.columns());
        used.addAll(value.columns());
        if (expires >= 0) {
            used.add(expires);
        }
        return used;
    }

    /** Whether a column has a heading, or, in a table without any, is one of those that are loaded. */
    boolean isKnown(int column) {
        return headings.isEmpty()
                ? column < width()
                : column < headings.size() && !headings.get(column).isBlank();
    }

    /** How a message names a column. */
    String nameOf(int column) {
        return "column "
                + (headings.isEmpty() ? column + 1 : headings.get(column).strip());
    }
}
