/** Internal: the codecs behind {@link io.mirrormap.codec.Codecs}. Their bytes are part of the file format. */
@NullMarked
package io.mirrormap.codec.builtin;

import org.jspecify.annotations.NullMarked;
