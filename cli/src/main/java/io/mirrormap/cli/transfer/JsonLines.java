package io.mirrormap.cli.transfer;

import com.fasterxml.jackson.core.JsonGenerator;
import io.mirrormap.cli.json.Json;
import io.mirrormap.cli.map.TypeNames;
import io.mirrormap.cli.map.Types;
import io.mirrormap.cli.terminal.Text;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The format of {@code dump}: a line that names the types, which may be left out, then one entry a line. */
final class JsonLines implements RowReader {
    private static final String VERSION = "mirrormap";
    private static final String KEY_TYPE = "keyType";
    private static final String VALUE_TYPE = "valueType";
    private static final String CURRENT_VERSION = "1";
    private static final List<String> ENTRY_FIELDS = List.of(Row.KEY, Row.VALUE, Row.EXPIRES);

    private final InputText input;
    private final Function<Types, Types> settle;
    private @Nullable Types types;
    private long line;

    /** {@code settle} is given the types that the input names, if any, and answers with those to read it by. */
    JsonLines(InputText input, Function<Types, Types> settle) {
        this.input = input;
        this.settle = settle;
    }

    static void writeHeader(JsonGenerator json, Types types) throws IOException {
        json.writeStartObject();
        json.writeFieldName(VERSION);
        json.writeNumber(CURRENT_VERSION);
        json.writeStringField(KEY_TYPE, TypeNames.of(types.key().shape()));
        json.writeStringField(VALUE_TYPE, TypeNames.of(types.value().shape()));
        json.writeEndObject();
        json.writeRaw('\n');
    }

    static void writeEntry(JsonGenerator json, Types types, Row row) throws IOException {
        // Decoded first, so that bytes which do not fit the shape leave no half line behind.
        Object key = types.key().decode(row.key(), 0, row.key().length);
        Object value = types.value().decode(row.value(), 0, row.value().length);
        json.writeStartObject();
        json.writeFieldName(Row.KEY);
        types.key().write(json, key);
        json.writeFieldName(Row.VALUE);
        types.value().write(json, value);
        if (row.expiry() != 0) {
            json.writeStringField(Row.EXPIRES, Row.formatExpiry(row.expiry()));
        }
        json.writeEndObject();
        json.writeRaw('\n');
    }

    @Override
    public @Nullable Row next() throws IOException {
        for (String text = input.reader().readLine();
                text != null;
                text = input.reader().readLine()) {
            line++;
            if (text.isBlank()) {
                continue;
            }
            input.requireDecoded(text);
            Map<String, @Nullable Object> fields = fields(text);
            if (!fields.containsKey(VERSION)) {
                return entry(fields);
            }
            // Dumps that were joined have several headers.
            types = settle.apply(header(fields));
        }
        return null;
    }

    @Override
    public long line() {
        return line;
    }

    private static Map<String, @Nullable Object> fields(String text) {
        if (!text.stripLeading().startsWith("{") || !(Json.parse(text) instanceof Map<?, ?> members)) {
            throw new IllegalArgumentException(Text.quoted(text)
                    + " is not a JSON object; write one entry a line, as {\"key\": ..., \"value\": ...}");
        }
        Map<String, @Nullable Object> fields = new HashMap<>();
        members.forEach((name, value) -> fields.put(lowerCase((String) name), value));
        if (fields.size() < members.size()) {
            throw new IllegalArgumentException("two fields have names that differ only in case");
        }
        return fields;
    }

    /** A header that cannot be understood ends the load, since the lines after it might be misread. */
    private static Types header(Map<String, @Nullable Object> fields) throws IOException {
        Object version = fields.get(VERSION);
        if (!CURRENT_VERSION.equals(version instanceof Json.Numeral number ? number.text() : version)) {
            throw new IOException("this dump is not of version " + CURRENT_VERSION
                    + "; load it with the release of mirrormap that wrote it");
        }
        if (fields.get(lowerCase(KEY_TYPE)) instanceof String key
                && fields.get(lowerCase(VALUE_TYPE)) instanceof String value) {
            return new Types(TypeNames.shapeOf(KEY_TYPE, key), TypeNames.shapeOf(VALUE_TYPE, value));
        }
        throw new IOException("the header needs " + KEY_TYPE + " and " + VALUE_TYPE + " as text");
    }

    private Row entry(Map<String, @Nullable Object> fields) {
        for (String name : fields.keySet()) {
            if (!ENTRY_FIELDS.contains(name)) {
                throw new IllegalArgumentException(
                        "unknown field " + Text.quoted(name) + "; an entry has key, value and perhaps expires");
            }
        }
        for (String name : List.of(Row.KEY, Row.VALUE)) {
            if (fields.get(name) == null) {
                throw new IllegalArgumentException("the " + name + " is missing or null; an entry needs one");
            }
        }
        Object expires = fields.get(Row.EXPIRES);
        Types known = types == null ? settle.apply(Types.UNKNOWN) : types;
        types = known;
        return new Row(
                Row.part(Row.KEY, () -> known.key().encode(known.key().fromJson(fields.get(Row.KEY)))),
                Row.part(Row.VALUE, () -> known.value().encode(known.value().fromJson(fields.get(Row.VALUE)))),
                expires == null
                        ? 0
                        : Row.parseExpiry(expires instanceof Json.Numeral number ? number.text() : expires.toString()));
    }

    private static String lowerCase(String name) {
        return name.toLowerCase(Locale.ROOT);
    }
}
