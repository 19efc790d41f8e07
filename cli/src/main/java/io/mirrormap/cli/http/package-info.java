/** A node's metrics, health check and status page. Internal: not part of the API. */
@NullMarked
package io.mirrormap.cli.http;

import org.jspecify.annotations.NullMarked;
