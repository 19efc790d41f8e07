/** Maps that are spread over a cluster: their owners, their moves, and a client that stores nothing. */
@NullMarked
package io.mirrormap.partition;

import org.jspecify.annotations.NullMarked;
