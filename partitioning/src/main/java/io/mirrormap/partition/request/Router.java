package io.mirrormap.partition.request;

import io.mirrormap.MapFullException;
import io.mirrormap.MirrorMapException;
import io.mirrormap.OutcomeUnknownException;
import io.mirrormap.partition.PartitionUnavailableException;
import io.mirrormap.partition.link.Clock;
import io.mirrormap.partition.link.Commands;
import io.mirrormap.partition.link.Kind;
import io.mirrormap.partition.link.Leases;
import io.mirrormap.partition.link.Peer;
import io.mirrormap.partition.link.Peers;
import io.mirrormap.partition.table.Owners;
import io.mirrormap.replication.spi.NodeContext;
import java.security.SecureRandom;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Takes each call to its slot's primary, and tries again through failovers and moves until it has an answer or its time
 * is up. Callers submit from any thread; everything else runs on the replicator thread.
 */
public final class Router {
    private static final int LANES = 1024;
    private static final long FIRST_RETRY_NS = TimeUnit.MILLISECONDS.toNanos(1);
    private static final int MAX_RETRY_DOUBLINGS = 6;

    /** A node that has just started may have an election to wait for, and its peers' start. */
    private static final int START_TIMEOUTS = 10;

    private final NodeContext context;
    private final Peers peers;
    private final Leases leases;
    private final Commands commands;
    private final Supplier<String> refusal;
    private final long startedUntilNs;
    private final long firstLane = new SecureRandom().nextLong();
    private final Queue<Call> submitted = new ConcurrentLinkedQueue<>();
    private final Origin self;
    private final @Nullable Call[] calls = new Call[LANES];
    private final int[] freeLanes = new int[LANES];
    private int freeCount;
    private long lastNumber;
    private long nextRetryNs = Long.MAX_VALUE;
    private volatile boolean hasServed;
    private volatile boolean closed;

    /** {@code refusal} says why the cluster does not admit this host, or "". */
    public Router(NodeContext context, Peers peers, Leases leases, Commands commands, Supplier<String> refusal) {
        this.context = context;
        this.peers = peers;
        this.leases = leases;
        this.commands = commands;
        this.refusal = refusal;
        this.self = new Origin(context.hostId(), this::onReply);
        int timeouts = context.hostId() == 0 ? 0 : START_TIMEOUTS;
        this.startedUntilNs = Clock.nowNs() + timeouts * peers.failureTimeoutNs();
        while (freeCount < LANES) {
            freeLanes[freeCount] = LANES - ++freeCount;
        }
    }

    /** The outcome completes on the replicator thread. */
    CompletableFuture<Reply> submit(Binding binding, Operation operation) {
        Call call = new Call(binding, operation, deadlineNs(binding.route()));
        submitted.add(call);
        if (closed) {
            failSubmitted();
        }
        context.wake();
        return call.outcome;
    }

    long deadlineNs(Route route) {
        long nowNs = Clock.nowNs();
        long timeoutNs = hasServed ? route.timeoutNs() : Math.max(route.timeoutNs(), startedUntilNs - nowNs);
        return nowNs + Math.min(timeoutNs, Request.MAX_RETRY_NS);
    }

    boolean isReplicatorThread() {
        return context.isReplicatorThread();
    }

    public boolean isClosed() {
        return closed;
    }

    public int doWork(long nowNs) {
        int work = 0;
        for (Call call; freeCount > 0 && work < LANES && (call = submitted.poll()) != null; work++) {
            call.lane = freeLanes[--freeCount];
            call.number = ++lastNumber;
            calls[call.lane] = call;
            attempt(call, nowNs);
        }
        if (nowNs >= nextRetryNs) {
            review(nowNs, false);
        }
        return work;
    }

    public boolean isIdle() {
        return freeCount == LANES && submitted.isEmpty();
    }

    /** When {@link #doWork} next has something to do. */
    public long nextWorkNs() {
        return freeCount > 0 && !submitted.isEmpty() ? 0 : nextRetryNs;
    }

    /** Ends calls whose time is up, and sends again those that are due or, after a new table, misdirected. */
    public void review(long nowNs, boolean tableChanged) {
        nextRetryNs = Long.MAX_VALUE;
        for (int lane = 0; lane < LANES && freeCount < LANES; lane++) {
            Call call = calls[lane];
            if (call == null) {
                continue;
            }
            if (nowNs >= call.deadlineNs) {
                call.abandonAttempt();
                fail(call, diagnose(call, nowNs));
            } else if (call.sentTo == 0 ? tableChanged || nowNs >= call.retryAtNs : isMisdirected(call)) {
                call.abandonAttempt();
                attempt(call, nowNs);
            } else if (call.sentTo == 0) {
                nextRetryNs = Math.min(nextRetryNs, call.retryAtNs);
            }
        }
    }

    public void onPeerDown(int peer) {
        for (Call call : calls) {
            if (call != null && call.sentTo == peer) {
                call.abandonAttempt();
                retryLater(call);
            }
        }
    }

    public void onReply(Reply reply) {
        long lane = reply.lane() - firstLane;
        Call call = lane >= 0 && lane < LANES ? calls[(int) lane] : null;
        if (call == null || call.number != reply.number() || call.attempts != reply.attempt() || call.sentTo == 0) {
            return;
        }
        if (reply.status() == Reply.Status.INTERRUPTED) {
            call.abandonAttempt();
        }
        call.sentTo = 0;
        switch (reply.status()) {
            case DONE, NOT_DONE -> {
                if (!hasServed) {
                    hasServed = true;
                }
                release(call).complete(reply);
            }
            case RETRY, INTERRUPTED -> {
                call.lastRefusal = reply;
                retryLater(call);
            }
            case FULL -> release(call).completeExceptionally(new MapFullException(reply.reason()));
            case UNKNOWN, TOO_FEW_COPIES -> fail(call, reply.reason());
        }
    }

    /** Fails every call, now and from now on. */
    public void close() {
        closed = true;
        for (Call call : calls) {
            if (call != null) {
                call.abandonAttempt();
                fail(call, "this node was closed");
            }
        }
        failSubmitted();
    }

    private void failSubmitted() {
        for (Call call; (call = submitted.poll()) != null; ) {
            call.outcome.completeExceptionally(new IllegalStateException("the map's node or client is closed"));
        }
    }

    private void attempt(Call call, long nowNs) {
        call.attempts++;
        Route route = call.binding.route();
        Route.View view = route.view();
        try {
            if (view == null || !call.binding.agree(view.map(), commands, nowNs)) {
                retryLater(call);
                return;
            }
        } catch (MirrorMapException e) {
            release(call).completeExceptionally(e);
            return;
        }
        Owners owners = view.map().slots().get(call.operation.slot());
        LocalSlots local = owners.primary() == context.hostId() ? route.local() : null;
        Peer peer = peers.get(owners.primary());
        if (owners.isLost()) {
            fail(call, diagnose(call, nowNs));
        } else if (local != null) {
            local.serve(request(call, owners), self);
        } else if (peer.isUp() && !peer.isCongested()) {
            request(call, owners).write(peer.begin(Kind.REQUEST));
            peer.end();
        } else {
            retryLater(call);
        }
    }

    private Request request(Call call, Owners owners) {
        call.sentTo = owners.primary();
        call.sentEpoch = owners.epoch();
        return new Request(
                call.binding.route().id(),
                owners.epoch(),
                firstLane + call.lane,
                call.number,
                call.attempts,
                call.doubtEpoch,
                call.operation);
    }

    private boolean isMisdirected(Call call) {
        Route.View view = call.binding.route().view();
        return view != null && view.map().slots().get(call.operation.slot()).epoch() != call.sentEpoch;
    }

    private void retryLater(Call call) {
        call.retryAtNs = Clock.nowNs() + (FIRST_RETRY_NS << Math.min(call.attempts - 1, MAX_RETRY_DOUBLINGS));
        nextRetryNs = Math.min(nextRetryNs, call.retryAtNs);
    }

    private CompletableFuture<Reply> release(Call call) {
        calls[call.lane] = null;
        freeLanes[freeCount++] = call.lane;
        return call.outcome;
    }

    private void fail(Call call, String reason) {
        release(call)
                .completeExceptionally(
                        call.doubtEpoch == 0
                                ? new PartitionUnavailableException(call.subject() + " is unavailable: " + reason)
                                : new OutcomeUnknownException("a write to " + call.subject()
                                        + " may or may not have been applied: " + reason));
    }

    private List<Integer> silentVoters(Route.View view, long nowNs) {
        return view.table().voters().stream()
                .filter(voter ->
                        voter != context.hostId() && (!peers.get(voter).isUp() || peers.isSilent(voter, nowNs)))
                .toList();
    }

    private String diagnose(Call call, long nowNs) {
        Route.View view = call.binding.route().view();
        if (!refusal.get().isEmpty()) {
            return refusal.get();
        }
        if (!leases.hasMajority(nowNs) || !commands.hasLeader()) {
            List<Integer> silent = view == null ? List.of() : silentVoters(view, nowNs);
            return "no majority of the voting hosts is in reach; start "
                    + (silent.isEmpty() ? "the hosts that have a consensusUri" : "hosts " + silent)
                    + ", or mend the network to them";
        }
        if (view == null) {
            return "no running host has this map as a partitioned one; add it to their config and restart them";
        }
        Owners owners = view.map().slots().get(call.operation.slot());
        if (owners.isLost()) {
            return "it has no in-sync copy left, as the file of its last holder, host " + owners.primary()
                    + ", was lost or damaged; `mirrormap cluster recover` serves it with what remains";
        }
        if (!view.table().isUp(owners.primary())) {
            return "it has no in-sync copy on a running host; start one of hosts " + owners.inSync()
                    + ", or, if they are gone for good, run `mirrormap cluster recover`";
        }
        String detail = call.lastRefusal == null ? "" : call.lastRefusal.reason();
        return "its primary, host " + owners.primary() + ", did not complete the request within acknowledgementTimeout"
                + (detail.isEmpty() ? "" : " (" + detail + ")") + "; see `mirrormap cluster status`";
    }
}
