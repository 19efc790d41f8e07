package io.mirrormap.audit.queue;

import java.util.function.Supplier;

/** The map whose events are logged. Its shapes may be learnt, or grow, while the log is open. */
record Source(String map, Supplier<String> keyShape, Supplier<String> valueShape) {}
