/** The file itself: its layout, its pages, and the processes that share it. Internal: no part of the API. */
@NullMarked
package io.mirrormap.file;

import org.jspecify.annotations.NullMarked;
