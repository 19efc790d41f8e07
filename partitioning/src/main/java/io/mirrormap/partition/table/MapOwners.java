package io.mirrormap.partition.table;

import java.util.List;

/** One map's part of the table. The shapes are empty until the map is first used with codecs. */
public record MapOwners(String name, int replicationFactor, String keyShape, String valueShape, List<Owners> slots) {
    MapOwners withSlots(List<Owners> newSlots) {
        return new MapOwners(name, replicationFactor, keyShape, valueShape, List.copyOf(newSlots));
    }
}
