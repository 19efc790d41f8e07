/** Internal. The owner's side: primaries, backups and the streams between them. */
@NullMarked
package io.mirrormap.partition.slot;

import org.jspecify.annotations.NullMarked;
