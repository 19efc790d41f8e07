/** The demo, and the child processes that it runs. Internal: not part of the API. */
@NullMarked
package io.mirrormap.cli.demo;

import org.jspecify.annotations.NullMarked;
