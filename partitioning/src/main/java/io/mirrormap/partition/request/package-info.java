/** Internal. The caller's side: a map operation becomes a request that is routed and retried. */
@NullMarked
package io.mirrormap.partition.request;

import org.jspecify.annotations.NullMarked;
