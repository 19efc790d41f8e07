package io.mirrormap.partition.table;

/**
 * What a host said of its file of a map, by which its next run tells whether the file still holds all that it did.
 *
 * @param mark a random number that this run wrote into the file; another file, or an older copy, lacks it
 * @param salvageId changes whenever the file is rebuilt, as after a power loss
 * @param replicationFactor what that host's config asks for; 0 if it no longer lists the map
 */
public record MapFile(
        String map, long mark, long salvageId, long damagedEntries, boolean hasEntries, int replicationFactor) {
    MapFile unlisted() {
        return new MapFile(map, mark, salvageId, damagedEntries, hasEntries, 0);
    }
}
