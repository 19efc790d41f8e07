/** The typed map on top of a store. Internal: no part of the API. */
@NullMarked
package io.mirrormap.map;

import org.jspecify.annotations.NullMarked;
