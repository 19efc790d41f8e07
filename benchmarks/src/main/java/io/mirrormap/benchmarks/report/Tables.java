package io.mirrormap.benchmarks.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Results as text: a line each for the terminal, and Markdown. */
public final class Tables {
    private static final String OURS = "MirrorMap";

    private Tables() {}

    public static String line(Result result) {
        List<String> figures = new ArrayList<>();
        Unit unit = result.row().unit();
        if (result.ours() != null) {
            figures.add(OURS + " " + figure(result.ours(), unit));
        }
        result.others().forEach((name, estimate) -> figures.add(name + " " + figure(estimate, unit)));
        return String.format(
                        Locale.ROOT,
                        "%-24s %-22s %-10s %-12s %s",
                        result.row().id(),
                        ratio(result),
                        result.row().target().describe(unit),
                        verdict(result),
                        String.join(", ", figures))
                .stripTrailing();
    }

    /** One table. The products get a column each if most rows share them, else one column between them. */
    public static String markdown(List<Result> results) {
        List<String> names = results.stream()
                .flatMap(result -> result.others().keySet().stream())
                .distinct()
                .toList();
        int filled = results.stream().mapToInt(result -> result.others().size()).sum();
        boolean ownColumns = 3 * filled >= 2 * names.size() * results.size();
        List<String> columns = ownColumns ? names : List.of("Beside");

        StringBuilder table = new StringBuilder();
        table.append(cells("Measure", OURS, columns, "Ratio (95% interval)", "Target", "Verdict"));
        table.append("|---".repeat(columns.size() + 5)).append("|\n");
        for (Result result : results) {
            Row row = result.row();
            Map<String, Estimate> others = result.others();
            List<String> figures = ownColumns
                    ? names.stream()
                            .map(name -> figure(others.get(name), row.unit()))
                            .toList()
                    : List.of(others.keySet().stream()
                            .map(name -> name + " " + figure(others.get(name), row.unit()))
                            .collect(Collectors.joining(", ")));
            String verdict =
                    result.verdict() == Result.Verdict.MISSED ? "**" + verdict(result) + "**" : verdict(result);
            table.append(cells(
                    row.label(),
                    figure(result.ours(), row.unit()),
                    figures,
                    ratio(result),
                    row.target().describe(row.unit()),
                    verdict));
        }
        return table.toString();
    }

    private static String cells(String label, String ours, List<String> others, String... rest) {
        return Stream.of(List.of(label, ours), others, List.of(rest))
                .flatMap(List::stream)
                .collect(Collectors.joining(" | ", "| ", " |\n"));
    }

    private static String figure(@Nullable Estimate estimate, Unit unit) {
        return estimate == null ? "" : unit.format(estimate.value());
    }

    private static String ratio(Result result) {
        Estimate ratio = result.ratio();
        if (ratio == null) {
            return "";
        }
        String interval = ratio.hasInterval() ? Unit.digits(ratio.low()) + "–" + Unit.digits(ratio.high()) : "one run";
        return Unit.digits(ratio.value()) + "× (" + interval + ")";
    }

    private static String verdict(Result result) {
        String doubt = result.isWithinError() ? ", within error" : "";
        return switch (result.verdict()) {
            case MET -> "met" + doubt;
            case MISSED -> "missed" + doubt;
            case NO_TARGET -> "";
            case NOT_MEASURED -> "not measured";
        };
    }
}
