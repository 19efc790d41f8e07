package io.mirrormap.partition.process;

import io.mirrormap.partition.Migration;
import io.mirrormap.partition.PartitionedCluster;
import io.mirrormap.partition.history.Workload;
import io.mirrormap.replication.ClusterNode;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;

/**
 * A host in a process of its own, which works on its map and takes orders on standard input: {@code hold STAGE} stops
 * its replicator thread the next time a move reaches that stage, {@code go} lets it on, {@code rest} ends the work, and
 * {@code stop} closes the node.
 */
final class HostMain {
    private HostMain() {}

    public static void main(String[] args) throws IOException {
        Path config = Path.of(args[0]);
        AtomicReference<Migration.Stage> holdAt = new AtomicReference<>();
        Semaphore go = new Semaphore(0);
        ClusterNode node = ClusterNode.start(config, Integer.parseInt(args[1]));
        PartitionedCluster.of(node).onMigration(Runnable::run, move -> {
            boolean midway = move.stage() != Migration.Stage.COPY || move.entriesCopied() > 0;
            if (midway && holdAt.compareAndSet(move.stage(), null)) {
                System.out.println("held " + move.source() + " " + move.target());
                go.acquireUninterruptibly();
            }
        });
        Workload load = new Workload(node.map("m", String.class, Long.class), config.getParent(), 3);
        BufferedReader orders = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String order; (order = orders.readLine()) != null; ) {
            if (order.startsWith("hold ")) {
                holdAt.set(Migration.Stage.valueOf(order.substring(5)));
            } else if (order.equals("go") && holdAt.getAndSet(null) == null) {
                go.release();
            } else if (order.equals("rest")) {
                load.close();
            } else if (order.equals("stop")) {
                node.close();
                break;
            }
            System.out.println("done");
        }
        Runtime.getRuntime().halt(0);
    }
}
