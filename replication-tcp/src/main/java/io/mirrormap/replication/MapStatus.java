package io.mirrormap.replication;

import io.mirrormap.MapStatistics;
import java.nio.file.Path;

/**
 * One mirrored map of a node at one moment.
 *
 * @param name the map's name in the config
 * @param file the absolute path of its file, which any process of the host may open
 * @param statistics its sizes and counts
 */
public record MapStatus(String name, Path file, MapStatistics statistics) {}
