package io.mirrormap.replication;

import io.mirrormap.Acknowledgement;
import io.mirrormap.MirrorMap;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;

/** Runs a node (cluster file, host id) or a sibling (map file), and answers each line of its input with one line. */
final class HostMain {
    private static volatile boolean churning;
    private static Thread churner;

    private HostMain() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        ClusterNode node =
                arguments.length == 2 ? ClusterNode.start(Path.of(arguments[0]), Integer.parseInt(arguments[1])) : null;
        MirrorMap<String, String> map = node == null
                ? MirrorMap.builder(String.class, String.class).open(Path.of(arguments[0]))
                : node.map("fx", String.class, String.class);
        BufferedReader commands = new BufferedReader(new InputStreamReader(System.in));
        for (String line = commands.readLine(); line != null; line = commands.readLine()) {
            System.out.println(run(node, map, line.split(" ")));
        }
    }

    private static Object run(ClusterNode node, MirrorMap<String, String> map, String[] words)
            throws InterruptedException {
        return switch (words[0]) {
            case "put" -> map.put(words[1], words[2]);
            case "put-all" -> map.withAcknowledgement(Acknowledgement.ALL).put(words[1], words[2]);
            case "get" -> map.get(words[1]);
            case "remove" -> map.remove(words[1]);
            case "size" -> map.longSize();
            case "standby" -> node.status().standby();
            case "replicator-threads" ->
                Thread.getAllStackTraces().keySet().stream()
                        .filter(thread -> thread.getName().startsWith("mirrormap-replicator"))
                        .count();
            case "problems" -> node.status().problems();
            case "connected" -> node.awaitConnected(LocalCluster.PATIENCE);
            case "replicated" -> node.awaitReplicated(LocalCluster.PATIENCE);
            case "churn" -> startChurning(map, words[1]);
            case "rest" -> stopChurning();
            case "acknowledged-writes" -> writeUntilKilled(map.withAcknowledgement(Acknowledgement.ONE));
            default -> throw new IllegalArgumentException(words[0]);
        };
    }

    private static boolean startChurning(MirrorMap<String, String> map, String name) {
        churning = true;
        churner = new Thread(() -> {
            Random random = new Random(name.hashCode());
            for (long i = 0; churning; i++) {
                String key = "shared" + random.nextInt(2000);
                if (random.nextInt(4) == 0) {
                    map.delete(key);
                } else {
                    map.set(key, (name + i).repeat(i % 500 == 0 ? 10_000 : 5));
                }
                if (i % 20 == 0) {
                    LockSupport.parkNanos(1_000_000);
                }
            }
        });
        churner.setDaemon(true);
        churner.start();
        return true;
    }

    private static boolean stopChurning() throws InterruptedException {
        churning = false;
        churner.join();
        return true;
    }

    private static Object writeUntilKilled(MirrorMap<String, String> map) {
        for (long i = 0; ; i++) {
            map.set("acknowledged" + i, "v");
            System.out.println("acknowledged" + i);
        }
    }
}
