package io.mirrormap.benchmarks.report;

import io.mirrormap.benchmarks.harness.Job;

/** Where a figure comes from: one metric of one job, under the name that the tables show. */
public record Source(String name, Job job, String metric) {}
