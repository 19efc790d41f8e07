/** Internal. Runs each measurement in a JVM of its own and collects its samples. */
@NullMarked
package io.mirrormap.benchmarks.harness;

import org.jspecify.annotations.NullMarked;
