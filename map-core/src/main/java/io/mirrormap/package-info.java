/** A concurrent map in a memory-mapped file. Start at {@link io.mirrormap.MirrorMap#builder(Class, Class)}. */
@NullMarked
package io.mirrormap;

import org.jspecify.annotations.NullMarked;
