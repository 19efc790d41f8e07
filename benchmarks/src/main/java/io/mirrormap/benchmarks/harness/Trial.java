package io.mirrormap.benchmarks.harness;

/** A measurement that does not fit JMH's shape of one operation in a loop. It runs in a JVM of its own. */
public interface Trial {
    void run(Bench bench) throws Exception;
}
