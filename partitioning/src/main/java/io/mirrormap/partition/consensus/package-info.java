/** Internal. Commits the ownership table through Apache Ratis. */
@NullMarked
package io.mirrormap.partition.consensus;

import org.jspecify.annotations.NullMarked;
