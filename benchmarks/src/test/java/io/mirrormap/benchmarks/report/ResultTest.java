package io.mirrormap.benchmarks.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.mirrormap.benchmarks.harness.Job;
import io.mirrormap.benchmarks.report.Result.Verdict;
import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.w3c.dom.Document;

class ResultTest {
    private final Map<Source, List<Double>> samples = new HashMap<>();

    @Test
    void aRateIsComparedWithTheFastestRival() {
        Result result = result(rate(2, source("ours", 30), source("slow", 10), source("fast", 20)));

        assertThat(result.ratio().value()).isEqualTo(1.5);
        assertThat(result.verdict()).isEqualTo(Verdict.MISSED);
    }

    @Test
    void aDelayIsComparedWithTheShortestAndMustStayBelowItsTarget() {
        Result result = result(Row.of(
                "id",
                "delay",
                Unit.MICROSECONDS,
                Target.ratio(0.5),
                source("ours", 4),
                source("slow", 100),
                source("fast", 10)));

        assertThat(result.ratio().value()).isEqualTo(0.4);
        assertThat(result.verdict()).isEqualTo(Verdict.MET);
    }

    @Test
    void aMissingRivalNeverMakesATargetMet() {
        Row cell = rate(2, source("ours", 30), source("slow", 10), source("failed"));
        Row mean = Row.geometricMean(
                "id", "mean", Target.ratio(2), List.of(cell, rate(2, source("a", 9), source("b", 1))));

        assertThat(result(cell).verdict()).isEqualTo(Verdict.NOT_MEASURED);
        assertThat(result(mean).verdict()).isEqualTo(Verdict.NOT_MEASURED);
    }

    @Test
    void theMeanOfRatiosIsGeometric() {
        List<Row> cells = List.of(rate(1, source("a", 8), source("b", 1)), rate(1, source("c", 1), source("d", 2)));

        assertThat(result(Row.geometricMean("id", "mean", Target.ratio(2), cells))
                        .ratio()
                        .value())
                .isCloseTo(2, within(1e-9));
    }

    @Test
    void eitherBoundOfATargetIsEnough() {
        Function<Source, Verdict> verdict =
                ours -> result(Row.of("id", "stall", Unit.MILLISECONDS, new Target(10, 5), ours, source("sized", 0.1)))
                        .verdict();

        assertThat(verdict.apply(source("under the ceiling", 4))).isEqualTo(Verdict.MET);
        assertThat(verdict.apply(source("over both", 6))).isEqualTo(Verdict.MISSED);
    }

    @Test
    void aTableGivesTheIntervalAndSaysWhenTheTargetLiesInsideIt() {
        Result result = result(rate(2, source("ours", 18, 21, 24), source("rival", 10, 10, 10)));

        assertThat(Tables.markdown(List.of(result))).isEqualTo("""
                | Measure | MirrorMap | rival | Ratio (95% interval) | Target | Verdict |
                |---|---|---|---|---|---|
                | a < b | 21.0 M/s | 10.0 M/s | 2.10× (1.80–2.40) | ≥ 2× | met, within error |
                """);
    }

    @Test
    void theChartIsWellFormedAndShowsAShorterDelayAsBetter() throws Exception {
        Result delay = result(
                Row.of("id", "a < b & c", Unit.MICROSECONDS, Target.ratio(1), source("ours", 1), source("rival", 5)));

        Document chart = DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(new ByteArrayInputStream(Chart.svg(List.of(delay)).getBytes(StandardCharsets.UTF_8)));

        assertThat(chart.getDocumentElement().getTextContent()).contains("a < b & c", "5.00×");
    }

    private static Row rate(double target, Source ours, Source... rivals) {
        return Row.of("id", "a < b", Unit.MILLIONS_PER_SECOND, Target.ratio(target), ours, rivals);
    }

    private Source source(String name, double... values) {
        Source source = new Source(name, Job.of(Object.class), "metric");
        samples.put(source, Arrays.stream(values).boxed().toList());
        return source;
    }

    private Result result(Row row) {
        return Result.of(row, samples::get);
    }
}
