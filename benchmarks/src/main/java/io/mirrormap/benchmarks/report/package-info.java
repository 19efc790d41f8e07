/** Internal. Turns samples into ratios, verdicts, tables and a chart. */
@NullMarked
package io.mirrormap.benchmarks.report;

import org.jspecify.annotations.NullMarked;
