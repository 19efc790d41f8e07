/** {@code dump} and {@code load}. Internal: not part of the API. */
@NullMarked
package io.mirrormap.cli.transfer;

import org.jspecify.annotations.NullMarked;
