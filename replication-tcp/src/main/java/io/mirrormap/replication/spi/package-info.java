/** Internal: the hooks through which the audit log and partitioned maps plug into a node. May change in any release. */
@NullMarked
package io.mirrormap.replication.spi;

import org.jspecify.annotations.NullMarked;
