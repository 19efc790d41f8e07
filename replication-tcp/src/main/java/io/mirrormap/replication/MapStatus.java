package io.mirrormap.replication;

import io.mirrormap.MapStatistics;
import java.nio.file.Path;

/**
 * One mirrored map of a node at one moment. Immutable.
 *
 * <p>Only MirrorMap implements this interface; it may gain methods.
 */
public interface MapStatus {
    /** The map's name in the config. */
    String name();

    /** The absolute path of its file, which any process of the host may open. */
    Path file();

    /** Its sizes and counts. */
    MapStatistics statistics();
}
