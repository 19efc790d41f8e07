/** Encoded entries in segments: reading, writing, recovering. Internal: no part of the API. */
@NullMarked
package io.mirrormap.store;

import org.jspecify.annotations.NullMarked;
