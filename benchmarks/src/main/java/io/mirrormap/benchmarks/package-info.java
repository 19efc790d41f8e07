/** Internal. The benchmark command, and the list of what it compares. */
@NullMarked
package io.mirrormap.benchmarks;

import org.jspecify.annotations.NullMarked;
