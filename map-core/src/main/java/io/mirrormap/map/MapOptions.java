package io.mirrormap.map;

import io.mirrormap.Acknowledgement;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What one handle may do, and how.
 *
 * @param flushInterval zero for never
 * @param acknowledgement null for the file's
 * @param closeWhenUnreachable for a map that has no name, whose memory nothing else could free
 */
public record MapOptions(
        boolean writable,
        boolean checkedReads,
        Duration flushInterval,
        @Nullable Acknowledgement acknowledgement,
        boolean closeWhenUnreachable) {
    public static final MapOptions DEFAULT = new MapOptions(true, false, Duration.ZERO, null, false);
}
