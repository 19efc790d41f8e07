/** Internal. Messages, heartbeats and leases over the node's ordinary links. */
@NullMarked
package io.mirrormap.partition.link;

import org.jspecify.annotations.NullMarked;
