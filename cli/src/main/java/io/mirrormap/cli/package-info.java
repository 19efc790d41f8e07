/** The {@code mirrormap} command. Internal: not part of the API. */
@NullMarked
package io.mirrormap.cli;

import org.jspecify.annotations.NullMarked;
