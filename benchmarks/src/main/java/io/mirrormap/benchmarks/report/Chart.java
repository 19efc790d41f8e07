package io.mirrormap.benchmarks.report;

import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;

/** An SVG bar chart of how many times better than its rival MirrorMap is in each row, on a logarithmic axis. */
public final class Chart {
    private static final int WIDTH = 980;
    private static final int LEFT = 470;
    private static final int TOP = 70;
    private static final int ROW_HEIGHT = 20;
    private static final int PIXELS_PER_DOUBLING = 56;
    private static final double LEAST = 0.25;
    private static final double MOST = 64;

    private final StringBuilder svg = new StringBuilder();

    private Chart() {}

    /** Draws the results that have both a ratio and a target for it. */
    public static String svg(List<Result> results) {
        List<Result> drawn = results.stream()
                .filter(result ->
                        result.ratio() != null && result.row().target().hasRatio())
                .toList();
        Chart chart = new Chart();
        chart.frame(TOP + drawn.size() * ROW_HEIGHT);
        for (int i = 0; i < drawn.size(); i++) {
            chart.bar(drawn.get(i), TOP + i * ROW_HEIGHT);
        }
        return chart.svg + "</svg>\n";
    }

    private void frame(int bottom) {
        add(
                "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 %d %d' font-family='sans-serif' font-size='12'>",
                WIDTH, bottom + 12);
        add("<rect width='100%%' height='100%%' fill='white'/>");
        add(
                "<text x='12' y='22' font-size='15' font-weight='bold'>How many times better MirrorMap is than what each row compares it with</text>");
        add(
                "<text x='12' y='40' fill='#555'>Blue: target met. Orange: missed. Thin line: 95%% interval. Diamond: target.</text>");
        for (double tick = LEAST; tick <= MOST; tick *= 2) {
            line(x(tick), TOP - 4, x(tick), bottom, tick == 1 ? "#333" : "#ddd");
            add(
                    "<text x='%d' y='%d' text-anchor='middle'>%s×</text>",
                    x(tick), TOP - 9, tick < 1 ? "1/" + Math.round(1 / tick) : Math.round(tick));
        }
    }

    private void bar(Result result, int top) {
        Row row = result.row();
        Estimate ratio = Objects.requireNonNull(result.ratio());
        DoubleUnaryOperator better = value -> row.unit().moreIsBetter() ? value : 1 / value;
        double times = better.applyAsDouble(ratio.value());
        int middle = top + ROW_HEIGHT / 2;
        String label = row.label().replace("&", "&amp;").replace("<", "&lt;");
        add("<text x='%d' y='%d' text-anchor='end'>%s</text>", LEFT - 56, middle + 4, label);
        add(
                "<text x='%d' y='%d' text-anchor='end' font-weight='bold'>%s×</text>",
                LEFT - 8, middle + 4, Unit.digits(times));
        add(
                "<rect x='%d' y='%d' width='%d' height='12' fill='%s'/>",
                Math.min(x(1), x(times)),
                middle - 6,
                Math.abs(x(times) - x(1)),
                result.verdict() == Result.Verdict.MET ? "#5b9bd5" : "#ed8b2d");
        line(x(better.applyAsDouble(ratio.low())), middle, x(better.applyAsDouble(ratio.high())), middle, "#333");
        add(
                "<path d='M%d %d l4 5 -4 5 -4 -5z'/>",
                x(better.applyAsDouble(row.target().ratio())), middle - 5);
    }

    private void line(int x1, int y1, int x2, int y2, String colour) {
        add("<line x1='%d' y1='%d' x2='%d' y2='%d' stroke='%s'/>", x1, y1, x2, y2, colour);
    }

    private static int x(double times) {
        double shown = Math.min(MOST, Math.max(LEAST, times));
        return LEFT + (int) Math.round(PIXELS_PER_DOUBLING * Math.log(shown / LEAST) / Math.log(2));
    }

    private void add(String format, Object... arguments) {
        svg.append(String.format(Locale.ROOT, format, arguments)).append('\n');
    }
}
