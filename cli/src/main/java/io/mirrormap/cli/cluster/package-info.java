/** Internal. The commands for partitioned maps: their owners, and hosts that join and leave. */
@NullMarked
package io.mirrormap.cli.cluster;

import org.jspecify.annotations.NullMarked;
