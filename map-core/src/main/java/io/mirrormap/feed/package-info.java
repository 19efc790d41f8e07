/** The change feed, and the handle that a replicator holds. Internal: no part of the API. */
@NullMarked
package io.mirrormap.feed;

import org.jspecify.annotations.NullMarked;
