package io.mirrormap.benchmarks.harness;

import java.util.LinkedHashMap;
import java.util.Map;

/**
 * One measurement of one product. Equal jobs run once, however many rows use them.
 *
 * @param code a {@link Trial}, or a JMH class with the method named by the parameter {@code method}
 * @param forks how many JVMs repeat it
 */
public record Job(Class<?> code, Map<String, String> parameters, int forks) {
    /** The name under which a JMH job's samples are filed, in millions of operations per second. */
    public static final String SCORE = "score";

    /** A job for one JVM, from alternating parameter names and values. */
    public static Job of(Class<?> code, Object... namesAndValues) {
        Map<String, String> parameters = new LinkedHashMap<>();
        for (int i = 0; i < namesAndValues.length; i += 2) {
            parameters.put(namesAndValues[i].toString(), namesAndValues[i + 1].toString());
        }
        return new Job(code, parameters, 1);
    }

    public Job with(String name, Object value) {
        Map<String, String> more = new LinkedHashMap<>(parameters);
        more.put(name, value.toString());
        return new Job(code, more, forks);
    }

    public Job inForks(int count) {
        return new Job(code, parameters, count);
    }

    /** A name fit for a file. */
    public String name() {
        return parameters.values().stream().reduce(code.getSimpleName(), (name, value) -> name + "-" + value);
    }
}
