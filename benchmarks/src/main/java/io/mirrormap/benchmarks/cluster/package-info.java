/** Internal. Measurements between hosts, and the clusters that they run on. */
@NullMarked
package io.mirrormap.benchmarks.cluster;

import org.jspecify.annotations.NullMarked;
