/** Keys and values as JSON and as plain text, from their shape alone. Internal: not part of the API. */
@NullMarked
package io.mirrormap.cli.json;

import org.jspecify.annotations.NullMarked;
