/** Internal. Measurements on one host, and the maps that they run on. */
@NullMarked
package io.mirrormap.benchmarks.local;

import org.jspecify.annotations.NullMarked;
