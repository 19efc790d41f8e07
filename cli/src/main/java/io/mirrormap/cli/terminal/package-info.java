/** What every command shares: its streams, errors, tables and progress. Internal: not part of the API. */
@NullMarked
package io.mirrormap.cli.terminal;

import org.jspecify.annotations.NullMarked;
