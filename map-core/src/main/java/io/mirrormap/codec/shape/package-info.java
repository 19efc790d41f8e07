/** Internal: the description of a key or value that a map's file keeps, and the rules by which it may change. */
@NullMarked
package io.mirrormap.codec.shape;

import org.jspecify.annotations.NullMarked;
