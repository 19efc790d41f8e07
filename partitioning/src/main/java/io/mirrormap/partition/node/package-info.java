/** Internal. Joins the parts into one duty cycle on the replicator thread. */
@NullMarked
package io.mirrormap.partition.node;

import org.jspecify.annotations.NullMarked;
