package io.mirrormap.replication.config;

import java.io.StringReader;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.reader.ReaderException;

/**
 * A YAML document as nodes with line numbers. No object is constructed from it, tags change nothing and every scalar stays
 * text, so {@code 007} and {@code no} mean what the key that holds them says.
 */
final class YamlTree {
    static final int MAX_DEPTH = 20;
    static final int MAX_ALIASES = 500;
    static final int MAX_KEYS = 1000;

    // People leave ${NAME} and [::1]:7101 unquoted, where YAML takes the brackets for structure. The parser is shown
    // Unicode non-characters in their place.
    private static final Pattern BRACKETS_IN_TEXT =
            Pattern.compile("\\$\\{[^{}\\n\"']{0,500}}|\\[[\\p{XDigit}:.]{2,45}(%[\\w.-]{1,30})?](?=:[\\d$])");
    // Text pasted from a web page has no-break spaces where YAML needs plain ones.
    private static final Pattern INDENT_AND_KEY = Pattern.compile("(?m)^[ \\u00A0]*+([\\w-]++:[ \\u00A0]++)?");
    // YAML's own types, and those that Chronicle writes before a value: a primitive, or the full name of a class.
    private static final Pattern TYPE_TAG = Pattern.compile(
            "tag:yaml\\.org,2002:(?!binary).*|!(?i:type|string|boolean|byte|short|int|long|float|double)?|!\\w++(\\.[\\w$]++)++");
    private static final String BRACKETS = "{}[],";
    private static final String STAND_INS = "\uFDD0\uFDD1\uFDD2\uFDD3\uFDD4";

    /** One key of a mapping, with its value. */
    record Entry(String key, int line, Node value) {}

    private final Problems problems;
    private final IdentityHashMap<Node, List<Entry>> asNames = new IdentityHashMap<>();
    private final IdentityHashMap<Node, List<Entry>> asKeys = new IdentityHashMap<>();

    YamlTree(Problems problems) {
        this.problems = problems;
    }

    Node parse(String text) {
        LoaderOptions limits = new LoaderOptions();
        limits.setNestingDepthLimit(MAX_DEPTH);
        limits.setMaxAliasesForCollections(MAX_ALIASES);
        String spaced =
                INDENT_AND_KEY.matcher(text).replaceAll(match -> match.group().replace('\u00A0', ' '));
        String masked = BRACKETS_IN_TEXT
                .matcher(spaced)
                .replaceAll(match -> Matcher.quoteReplacement(swap(match.group(), BRACKETS, STAND_INS)));
        Node root;
        try {
            root = new Yaml(limits).compose(new StringReader(masked));
        } catch (MarkedYAMLException e) {
            throw problems.fatal(line(e.getProblemMark()), explain(e));
        } catch (ReaderException e) {
            throw problems.fatal(
                    FileText.lineAt(text, Math.max(0, text.indexOf(e.getCodePoint()))),
                    String.format("the character U+%04X cannot stand in YAML; remove it", e.getCodePoint()));
        } catch (YAMLException e) {
            throw problems.fatal(
                    Problems.NO_LINE,
                    "a cluster file may nest " + MAX_DEPTH + " levels and use " + MAX_ALIASES + " aliases: "
                            + e.getMessage());
        }
        if (!(root instanceof MappingNode)) {
            throw problems.fatal(1, "this is not a cluster file; it needs the keys cluster and maps");
        }
        return root;
    }

    private static String explain(MarkedYAMLException e) {
        String problem = swap(String.valueOf(e.getProblem()), STAND_INS, BRACKETS);
        if (problem.contains("(TAB)")) {
            return "YAML cannot be indented with tabs; use spaces";
        } else if (problem.contains("'`'")) {
            return "YAML has no use for a backtick here; if this is a Markdown fence, remove it";
        }
        String context =
                e.getContextMark() == null ? "" : e.getContext() + " from line " + line(e.getContextMark()) + ", ";
        return "this is not valid YAML: " + context + problem + "; check the indentation, commas and quotes";
    }

    /** Gives the text of a single value, or null for a list or a mapping. */
    static @Nullable String text(Node node) {
        return node instanceof ScalarNode scalar ? swap(scalar.getValue(), STAND_INS, BRACKETS) : null;
    }

    /** Other tools' tags, such as {@code !ENV} and {@code !include}, mean that the text is not the value. */
    static boolean hasForeignTag(Node node) {
        return !TYPE_TAG.matcher(node.getTag().getValue()).matches();
    }

    static boolean isEmpty(Node node) {
        return node.getTag().equals(Tag.NULL);
    }

    /** Gives the entries of a mapping whose keys are the user's names, in which letter case counts. */
    List<Entry> names(Node node, String owner, int line) {
        return entries(node, owner, line, UnaryOperator.identity(), asNames);
    }

    /** Gives the entries of a mapping whose keys are ours, however they are spelt. */
    List<Entry> keys(Node node, String owner, int line) {
        return entries(node, owner, line, Text::fold, asKeys);
    }

    private List<Entry> entries(
            Node node, String owner, int line, UnaryOperator<String> fold, IdentityHashMap<Node, List<Entry>> known) {
        if (!(node instanceof MappingNode mapping)) {
            if (!isEmpty(node)) {
                problems.add(line, owner + " must hold \"key: value\" lines, not a list or a single value");
            }
            return List.of();
        }
        if (node.isTwoStepsConstruction()) {
            throw problems.fatal(line, owner + " refers to itself through an alias; remove the alias");
        }
        List<Entry> entries = known.get(node);
        if (entries == null) {
            Map<String, Entry> merged = new LinkedHashMap<>();
            List<Entry> bases = new ArrayList<>();
            readOwn(mapping, owner, fold, merged, bases);
            for (Entry base : bases) {
                entries(base.value(), "the merge key <<", base.line(), fold, known)
                        .forEach(entry -> merged.putIfAbsent(fold.apply(entry.key()), entry));
            }
            if (merged.size() > MAX_KEYS) {
                throw problems.fatal(line, owner + " has over " + MAX_KEYS + " entries, the limit");
            }
            entries = List.copyOf(merged.values());
            known.put(node, entries);
        }
        return entries;
    }

    private void readOwn(
            MappingNode mapping, String owner, UnaryOperator<String> fold, Map<String, Entry> own, List<Entry> bases) {
        for (NodeTuple tuple : mapping.getValue()) {
            int line = line(tuple.getKeyNode().getStartMark());
            String key = text(tuple.getKeyNode());
            Node value = tuple.getValueNode();
            if (key == null) {
                problems.add(line, owner + " has a list or a mapping where a key belongs; remove the extra brackets");
            } else if (tuple.getKeyNode().getTag().equals(Tag.MERGE)) {
                List<Node> merges = value instanceof SequenceNode list ? list.getValue() : List.of(value);
                merges.forEach(base -> bases.add(new Entry(key, line, base)));
            } else {
                Entry entry = new Entry(Text.trim(key), line, value);
                Entry first = own.putIfAbsent(fold.apply(entry.key()), entry);
                if (first != null) {
                    problems.add(
                            line,
                            owner + " has " + Text.quote(key) + " twice (also line " + first.line() + "); keep one");
                }
            }
        }
    }

    private static int line(@Nullable Mark mark) {
        return mark == null ? Problems.NO_LINE : mark.getLine() + 1;
    }

    private static String swap(String text, String from, String to) {
        String swapped = text;
        for (int i = 0; i < from.length(); i++) {
            swapped = swapped.replace(from.charAt(i), to.charAt(i));
        }
        return swapped;
    }
}
