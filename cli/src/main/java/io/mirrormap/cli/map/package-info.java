/** The commands that work on one map. Internal: not part of the API. */
@NullMarked
package io.mirrormap.cli.map;

import org.jspecify.annotations.NullMarked;
