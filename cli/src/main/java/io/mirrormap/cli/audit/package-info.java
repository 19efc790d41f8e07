/** Internal: the {@code audit} command. */
@NullMarked
package io.mirrormap.cli.audit;

import org.jspecify.annotations.NullMarked;
