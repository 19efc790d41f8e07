package io.mirrormap.replication.spi;

import io.mirrormap.MirrorMap;
import io.mirrormap.codec.Codec;
import io.mirrormap.replication.config.MapConfig;
import java.util.List;

/** The partitioned maps of one node. Any thread may call every method. */
public interface PartitionedMaps extends AutoCloseable {
    /** The protocol that these maps speak over the node's links. */
    Extension extension();

    /** Gives a typed view of one of the maps. */
    <K, V> MirrorMap<K, V> map(MapConfig map, Codec<K> keyCodec, Codec<V> valueCodec);

    /** What keeps these maps from being healthy. */
    List<String> problems();

    /** Called on the thread that closes the node, while the replicator thread still runs. */
    @Override
    void close();
}
