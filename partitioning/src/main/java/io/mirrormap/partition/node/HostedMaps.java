package io.mirrormap.partition.node;

import io.mirrormap.MirrorMap;
import io.mirrormap.codec.Codec;
import io.mirrormap.partition.ClusterStatus;
import io.mirrormap.partition.PartitionedCluster;
import io.mirrormap.partition.consensus.Consensus;
import io.mirrormap.partition.link.Leases;
import io.mirrormap.partition.link.Peers;
import io.mirrormap.partition.slot.SlotFile;
import io.mirrormap.partition.table.MapOwners;
import io.mirrormap.partition.table.Member;
import io.mirrormap.replication.config.ClusterConfig;
import io.mirrormap.replication.config.MapConfig;
import io.mirrormap.replication.spi.Extension;
import io.mirrormap.replication.spi.NodeContext;
import io.mirrormap.replication.spi.PartitionProvider;
import io.mirrormap.replication.spi.PartitionedMaps;
import io.mirrormap.store.Housekeeper;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** The partitioned maps of one node: opens their files, starts the consensus, and closes both. */
public final class HostedMaps implements PartitionedMaps {
    private static final System.Logger LOG = System.getLogger(HostedMaps.class.getName());

    /** How a node finds this module. */
    public static final class Provider implements PartitionProvider {
        @Override
        public PartitionedMaps start(NodeContext context) {
            List<SlotFile> files = new ArrayList<>();
            try {
                for (MapConfig map : context.config().maps()) {
                    if (map.isPartitioned()) {
                        files.add(SlotFile.open(map, context.hostId()));
                    }
                }
                return new HostedMaps(context, files);
            } catch (RuntimeException e) {
                files.forEach(SlotFile::close);
                throw e;
            }
        }
    }

    private final NodeContext context;
    private final List<SlotFile> files;
    private final Consensus consensus;
    private final Host host;
    private final Cluster cluster;
    private final ScheduledExecutorService flusher = Housekeeper.newScheduler("mirrormap-partition-flusher");

    private HostedMaps(NodeContext context, List<SlotFile> files) {
        this.context = context;
        this.files = files;
        ClusterConfig config = context.config();
        Peers peers = new Peers(config.replication().failureTimeout().toNanos());
        Leases leases = new Leases();
        consensus = new Consensus(config, context.hostId(), logFolder(files, context.hostId()), context::execute);
        host = new Host(context, files, peers, leases, consensus);
        cluster = new Cluster(context, peers, leases, host);
        consensus.start(cluster.loop()::onTable);
        files.forEach(this::flushPeriodically);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The task logs its own failures, and close() ends it.
    private void flushPeriodically(SlotFile file) {
        long intervalNs = file.config().flushInterval().toNanos();
        Runnable flush = () -> {
            try {
                file.force();
            } catch (RuntimeException e) {
                LOG.log(flusher.isShutdown() ? Level.DEBUG : Level.WARNING, "cannot flush map " + file.map(), e);
            }
        };
        if (intervalNs > 0) {
            flusher.scheduleWithFixedDelay(flush, intervalNs, intervalNs, TimeUnit.NANOSECONDS);
        }
    }

    /** Beside the first map's file, or beside another's if it was put there before that map was added. */
    private static Path logFolder(List<SlotFile> files, int hostId) {
        List<Path> places = files.stream()
                .map(file -> file.config().file(hostId).resolveSibling("consensus-" + hostId))
                .toList();
        return places.stream().filter(Files::isDirectory).findFirst().orElse(places.get(0));
    }

    public PartitionedCluster cluster() {
        return cluster;
    }

    @Override
    public Extension extension() {
        return cluster.extension();
    }

    @Override
    public <K, V> MirrorMap<K, V> map(MapConfig map, Codec<K> keyCodec, Codec<V> valueCodec) {
        return cluster.map(map.name(), keyCodec, valueCodec);
    }

    @Override
    public List<String> problems() {
        ClusterStatus status = cluster.status();
        List<String> problems = new ArrayList<>(List.of(
                host.refusal(), consensus.problem(), cluster.loop().snapshot().problem(), movedVoter()));
        if (!status.majority()) {
            problems.add("partitioned maps are not served: no majority of the voting hosts is in reach");
        }
        for (SlotFile file : files) {
            problems.add(file.problem());
            long unavailable = status.slots().stream()
                    .filter(slot -> slot.map().equals(file.map()) && !slot.available())
                    .count();
            if (unavailable > 0) {
                problems.add(
                        unavailable + " slots of map \"" + file.map() + "\" have no in-sync copy on a running host");
            }
            MapOwners owners = cluster.owners(file.map());
            if (owners != null && owners.replicationFactor() != file.config().replicationFactor()) {
                problems.add("map \"" + file.map() + "\" keeps replicationFactor " + owners.replicationFactor()
                        + " until every host has been restarted with the same new one");
            }
        }
        problems.removeIf(String::isEmpty);
        return problems;
    }

    /** Ratis dials the address that is in the table, whatever the config says by now. */
    private String movedVoter() {
        Member known = cluster.loop().snapshot().table().member(context.hostId());
        String configured =
                context.config().host(context.hostId()).consensusUri().orElse("");
        return known == null || known.draining() || known.consensusUri().equals(configured)
                ? ""
                : "host " + known.hostId() + " has consensusUri \"" + configured + "\", but the cluster knows it by \""
                        + known.consensusUri() + "\"; put that back, or drain the host and join it again";
    }

    @Override
    public void close() {
        if (context.isReplicatorThread()) {
            cluster.loop().onClose();
        } else {
            consensus.handOver();
            cluster.stop();
        }
        flusher.shutdown();
        consensus.close();
        files.forEach(SlotFile::close);
    }
}
