/**
 * Internal: writes the audit log. The replicator thread copies events into an {@code EventRing}; the thread of that
 * map's {@code BufferedLog} moves them to the folder's {@code Journal}, which appends them to a Chronicle Queue.
 */
@NullMarked
package io.mirrormap.audit.queue;

import org.jspecify.annotations.NullMarked;
