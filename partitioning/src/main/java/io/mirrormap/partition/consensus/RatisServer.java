package io.mirrormap.partition.consensus;

import io.mirrormap.MirrorMapException;
import io.mirrormap.partition.link.Commands;
import io.mirrormap.partition.table.Command;
import io.mirrormap.partition.table.Member;
import io.mirrormap.partition.table.Table;
import io.mirrormap.replication.address.Addresses;
import io.mirrormap.replication.config.ClusterConfig;
import io.mirrormap.replication.config.HostConfig;
import io.mirrormap.replication.transport.Tls;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.logging.Level;
import java.util.logging.Logger;
import javax.net.ssl.X509TrustManager;
import org.apache.ratis.RaftConfigKeys;
import org.apache.ratis.conf.Parameters;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.grpc.GrpcConfigKeys;
import org.apache.ratis.grpc.GrpcTlsConfig;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftClientReply;
import org.apache.ratis.protocol.RaftClientRequest;
import org.apache.ratis.protocol.RaftGroup;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.protocol.SetConfigurationRequest;
import org.apache.ratis.protocol.TransferLeadershipRequest;
import org.apache.ratis.rpc.SupportedRpcType;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.RaftServerConfigKeys;
import org.apache.ratis.server.storage.RaftStorage;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.apache.ratis.util.ExitUtils;
import org.apache.ratis.util.SizeInBytes;
import org.apache.ratis.util.TimeDuration;

/** One run of this host's embedded Ratis server: its settings, and the few calls that are made to it. */
final class RatisServer implements AutoCloseable {
    private static final int ENTRIES_PER_SNAPSHOT = 1024;

    /** Ratis's gRPC would print a line about epoll at every start. The field keeps the logger, and so its level. */
    private static final Logger EPOLL_NOTICE = Logger.getLogger("org.apache.ratis.thirdparty.io.grpc.netty.TcpMetrics");

    private final ClientId clientId = ClientId.randomId();
    private final AtomicLong callIds = new AtomicLong();
    private final RaftGroupId groupId;
    private final TableMachine machine;
    private final RaftServer server;
    private final RaftServer.Division division;

    /** Starts from the log in the folder, or, if there is none, as one of these voters or as one yet to be added. */
    RatisServer(
            ClusterConfig config,
            HostConfig host,
            Path folder,
            List<Member> voters,
            Consumer<Table> onTable,
            Predicate<String> namesVoter) {
        // Ratis would otherwise end the application's JVM on errors that it takes for fatal.
        ExitUtils.disableSystemExit();
        EPOLL_NOTICE.setLevel(Level.WARNING);
        groupId = RaftGroupId.valueOf(UUID.nameUUIDFromBytes(config.name().getBytes(StandardCharsets.UTF_8)));
        machine = new TableMachine(onTable);
        InetSocketAddress bind = freeAddress(host);
        RaftServer built = null;
        try {
            built = RaftServer.newBuilder()
                    .setServerId(peerId(host.hostId()))
                    .setGroup(RaftGroup.valueOf(groupId, peers(voters)))
                    .setStateMachine(machine)
                    .setProperties(properties(config, bind, folder))
                    .setParameters(tls(config, host.hostId(), namesVoter))
                    .setOption(RaftStorage.StartupOption.RECOVER)
                    .build();
            built.start();
            division = built.getDivision(groupId);
            server = built;
        } catch (IOException | RuntimeException e) {
            String cause = !machine.unreadable().isEmpty()
                    ? machine.unreadable()
                    : e.getMessage() + "; if that folder is damaged and a majority of the other voters runs, delete it";
            MirrorMapException failure = new MirrorMapException(
                    "host " + host.hostId() + " cannot start its consensus server from the log in " + folder + ": "
                            + cause,
                    e);
            if (built != null) {
                try {
                    built.close();
                } catch (IOException | RuntimeException closing) {
                    failure.addSuppressed(closing);
                }
            }
            throw failure;
        }
    }

    /** The address to bind. Trying it first gives the usual mistake a plain message. */
    static InetSocketAddress freeAddress(HostConfig host) {
        String address = host.consensusBindUri().or(host::consensusUri).orElseThrow();
        try (ServerSocket probe = new ServerSocket()) {
            InetSocketAddress resolved = Addresses.resolve(address);
            probe.bind(resolved);
            return resolved;
        } catch (IOException e) {
            throw new MirrorMapException(
                    "host " + host.hostId() + " cannot listen for consensus on " + address + ": " + e.getMessage()
                            + "; free the port, or change the host's consensusUri",
                    e);
        }
    }

    private static RaftProperties properties(ClusterConfig config, InetSocketAddress bind, Path folder) {
        long timeoutMs = config.replication().failureTimeout().toMillis();
        RaftProperties properties = new RaftProperties();
        RaftConfigKeys.Rpc.setType(properties, SupportedRpcType.GRPC);
        GrpcConfigKeys.Server.setHost(properties, bind.getAddress().getHostAddress());
        GrpcConfigKeys.Server.setPort(properties, bind.getPort());
        GrpcConfigKeys.Server.setHeartbeatChannel(properties, false);
        RaftServerConfigKeys.setStorageDir(properties, List.of(folder.toFile()));
        // An election fits inside the time-out, so losing the leader together with a primary costs no more time.
        RaftServerConfigKeys.Rpc.setTimeoutMin(properties, millis(timeoutMs * 3 / 10));
        RaftServerConfigKeys.Rpc.setTimeoutMax(properties, millis(timeoutMs * 6 / 10));
        RaftServerConfigKeys.Rpc.setFirstElectionTimeoutMin(properties, millis(timeoutMs / 10));
        RaftServerConfigKeys.Rpc.setFirstElectionTimeoutMax(properties, millis(timeoutMs * 3 / 10));
        RaftServerConfigKeys.Rpc.setRequestTimeout(properties, millis(timeoutMs));
        RaftServerConfigKeys.LeaderElection.setLeaderStepDownWaitTime(properties, millis(timeoutMs));
        // The default backs off to 5 s, during which a voter that has come back hears from no leader.
        RaftServerConfigKeys.Log.Appender.setRetryPolicy(properties, "10ms,10, 200ms," + Integer.MAX_VALUE / 2);
        RaftServerConfigKeys.Log.setSegmentSizeMax(properties, SizeInBytes.valueOf("1MB"));
        RaftServerConfigKeys.Log.setPreallocatedSize(properties, SizeInBytes.valueOf("64KB"));
        RaftServerConfigKeys.Log.Appender.setBufferByteLimit(properties, SizeInBytes.valueOf("512KB"));
        RaftServerConfigKeys.Log.setWriteBufferSize(properties, SizeInBytes.valueOf("1MB"));
        RaftServerConfigKeys.Log.setPurgeUptoSnapshotIndex(properties, true);
        RaftServerConfigKeys.Snapshot.setAutoTriggerEnabled(properties, true);
        RaftServerConfigKeys.Snapshot.setAutoTriggerThreshold(properties, ENTRIES_PER_SNAPSHOT);
        RaftServerConfigKeys.Snapshot.setRetentionFileNum(properties, 2);
        // The default closes the server for good after one long pause of the JVM.
        RaftServerConfigKeys.setCloseThreshold(properties, TimeDuration.valueOf(3650, TimeUnit.DAYS));
        return properties;
    }

    private static Parameters tls(ClusterConfig config, int hostId, Predicate<String> namesVoter) {
        Parameters parameters = new Parameters();
        config.tls()
                .map(settings -> Tls.load(settings, hostId))
                .ifPresent(tls -> GrpcConfigKeys.TLS.setConf(
                        parameters,
                        new GrpcTlsConfig(
                                tls.keyManager(),
                                new VoterTrust((X509TrustManager) tls.trustManager(), namesVoter),
                                true)));
        return parameters;
    }

    private static TimeDuration millis(long ms) {
        return TimeDuration.valueOf(Math.max(ms, 1), TimeUnit.MILLISECONDS);
    }

    private static RaftPeerId peerId(int hostId) {
        return RaftPeerId.valueOf(Integer.toString(hostId));
    }

    private static List<RaftPeer> peers(List<Member> members) {
        return members.stream()
                .map(member -> RaftPeer.newBuilder()
                        .setId(peerId(member.hostId()))
                        .setAddress(member.consensusUri())
                        .build())
                .toList();
    }

    Table table() {
        return machine.table();
    }

    /** What in the log or in a snapshot this release cannot read, or "". */
    String unreadable() {
        return machine.unreadable();
    }

    boolean isAlive() {
        return division.getInfo().isAlive();
    }

    boolean leads() {
        return division.getInfo().isLeaderReady() && unreadable().isEmpty();
    }

    List<Integer> voters() {
        return division.getRaftConf().getCurrentPeers().stream()
                .map(peer -> Integer.valueOf(peer.getId().toString()))
                .sorted()
                .toList();
    }

    /** Completes normally only if the command was committed. */
    CompletableFuture<Commands.Result> append(Command command) throws IOException {
        RaftClientRequest request = RaftClientRequest.newBuilder()
                .setClientId(clientId)
                .setServerId(server.getId())
                .setGroupId(groupId)
                .setCallId(callIds.incrementAndGet())
                .setMessage(Message.valueOf(ByteString.copyFrom(command.toBytes())))
                .setType(RaftClientRequest.writeRequestType())
                .build();
        return server.submitClientRequestAsync(request)
                .thenApply(reply -> TableMachine.resultOf(succeeded(reply).getMessage()));
    }

    CompletableFuture<RaftClientReply> changeVoters(List<Member> voters) throws IOException {
        return server.setConfigurationAsync(new SetConfigurationRequest(
                        clientId, server.getId(), groupId, callIds.incrementAndGet(), peers(voters)))
                .thenApply(RatisServer::succeeded);
    }

    /** In favour of that voter, or for 0 of whichever wins the election. */
    CompletableFuture<RaftClientReply> stepDown(int heir, long timeoutMs) throws IOException {
        return server.transferLeadershipAsync(new TransferLeadershipRequest(
                clientId,
                server.getId(),
                groupId,
                callIds.incrementAndGet(),
                heir == 0 ? null : peerId(heir),
                timeoutMs));
    }

    private static RaftClientReply succeeded(RaftClientReply reply) {
        if (!reply.isSuccess()) {
            throw new MirrorMapException("Ratis did not commit: " + reply.getException());
        }
        return reply;
    }

    @Override
    public void close() throws IOException {
        server.close();
    }
}
