/** Internal. The ownership table, the commands that change it, and the placement of slots on hosts. */
@NullMarked
package io.mirrormap.partition.table;

import org.jspecify.annotations.NullMarked;
