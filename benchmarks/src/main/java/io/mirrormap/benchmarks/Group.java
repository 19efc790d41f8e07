package io.mirrormap.benchmarks;

import io.mirrormap.benchmarks.report.Row;
import java.util.List;

/** The rows of one table. */
record Group(String title, List<Row> rows) {}
