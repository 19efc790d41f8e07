/** The commands that take a cluster file. Internal: not part of the API. */
@NullMarked
package io.mirrormap.cli.node;

import org.jspecify.annotations.NullMarked;
