/**
 * Turns keys and values into bytes and back. {@link io.mirrormap.codec.Codecs} has the built-in codecs; implement
 * {@link io.mirrormap.codec.Codec} for any other type.
 */
@NullMarked
package io.mirrormap.codec;

import org.jspecify.annotations.NullMarked;
