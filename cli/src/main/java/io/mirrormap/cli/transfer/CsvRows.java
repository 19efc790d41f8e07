package io.mirrormap.cli.transfer;

import io.mirrormap.cli.json.ValueFormat;
import io.mirrormap.cli.map.Types;
import io.mirrormap.cli.terminal.Text;
import io.mirrormap.codec.shape.Scalar;
import io.mirrormap.codec.shape.Shape;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVException;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/** Reads entries from the rows of a table. */
final class CsvRows implements RowReader {
    private static final Pattern TOTAL = Pattern.compile("(?i)\\h*((grand )?totals?|sum):?\\h*");

    private final InputText input;
    private final Consumer<String> remarks;
    private final Types types;
    private final CsvColumns columns;
    private final CsvCells cells;
    private final CSVParser parser;
    private final Iterator<CSVRecord> records;
    private final int width;
    private long line;
    private String lastKey = "";

    /** Reads up to the first row of data, and tells {@code remarks} of whatever is left out or in doubt. */
    CsvRows(InputText input, Types types, CsvOptions options, Consumer<String> remarks) throws IOException {
        CsvLayout layout = CsvLayout.detect(input.preview(), types, options);
        this.input = input;
        this.remarks = remarks;
        this.types = types;
        this.columns = layout.columns();
        this.width = columns.width();
        this.cells = new CsvCells(layout.separator(), options);
        this.parser = layout.parser(input.reader());
        this.records = parser.iterator();
        for (int i = 0; i < layout.leadingRows(); i++) {
            nextCells();
        }
        if (layout.title() != null) {
            remarks.accept("line " + line + " is the header, so the text above it is not loaded: "
                    + Text.quoted(layout.title()));
        }
        if (!columns.ignored().isEmpty()) {
            remarks.accept("these columns are not loaded: " + String.join(", ", columns.ignored()));
        }
    }

    @Override
    public @Nullable Row next() throws IOException {
        for (List<String> row = nextCells(); row != null; row = nextCells()) {
            if (!CsvLayout.isBlank(row)) {
                lastKey = "";
                check(row);
                String expires = columns.expires() < 0 ? "" : row.get(columns.expires());
                Row entry = new Row(
                        read(types.key(), columns.key(), row),
                        read(types.value(), columns.value(), row),
                        expires.isBlank() ? 0 : Row.parseExpiry(expires));
                lastKey = row.get(columns.key().columns().get(0));
                return entry;
            }
        }
        if (TOTAL.matcher(lastKey).matches()) {
            remarks.accept("the last row, " + Text.quoted(lastKey)
                    + ", is taken for an entry; if it only sums up the others, remove that key");
        }
        return null;
    }

    @Override
    public long line() {
        return line;
    }

    private @Nullable List<String> nextCells() throws IOException {
        line = parser.getCurrentLineNumber() + 1;
        try {
            return records.hasNext() ? records.next().toList() : null;
        } catch (UncheckedIOException e) {
            if (e.getCause() instanceof CSVException) {
                throw new IOException(
                        "a quoted cell is not closed, or text follows its closing quote; double each quote inside a cell",
                        e);
            }
            throw e.getCause();
        }
    }

    private void check(List<String> row) {
        row.forEach(input::requireDecoded);
        if (row.equals(columns.headings())) {
            throw new IllegalArgumentException("this row repeats the header; delete it");
        }
        if (row.size() < width) {
            throw new IllegalArgumentException("the row " + Text.quoted(row.get(0)) + " has "
                    + Text.count(row.size(), "cell", "cells") + " and needs " + width);
        }
        for (int column = 0; column < row.size(); column++) {
            if (!columns.isKnown(column) && !row.get(column).isBlank()) {
                throw new IllegalArgumentException("cell " + (column + 1) + ", " + Text.quoted(row.get(column))
                        + ", belongs to no column; put quotes around a cell that holds the separator");
            }
        }
        if (columns.key().columns().stream().allMatch(column -> row.get(column).isBlank())) {
            throw new IllegalArgumentException("the key is empty");
        }
    }

    private byte[] read(ValueFormat format, CsvColumns.Part part, List<String> row) {
        if (!part.byField()) {
            int column = part.columns().get(0);
            return Row.part(columns.nameOf(column), () -> format.encode(cell(format.shape(), row.get(column))));
        }
        List<Shape.Field> fields = ((Shape.RecordOf) format.shape()).fields();
        Map<String, Object> values = new HashMap<>();
        for (int i = 0; i < fields.size(); i++) {
            Shape.Field field = fields.get(i);
            int column = part.columns().get(i);
            if (field.primitive() || !row.get(column).isEmpty()) {
                values.put(field.name(), Row.part(columns.nameOf(column), () -> cell(field.shape(), row.get(column))));
            }
        }
        return format.encode(values);
    }

    private Object cell(Shape shape, String text) {
        if (text.isEmpty() && shape != Scalar.STRING && shape != Scalar.BYTES) {
            throw new IllegalArgumentException("the cell is empty, and needs a value");
        }
        return cells.read(shape, text);
    }
}
