package io.mirrormap.partition.request;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** An operation from its submission to its outcome. Once submitted, its fields belong to the replicator thread. */
final class Call {
    final Binding binding;
    final Operation operation;
    final long deadlineNs;
    final CompletableFuture<Reply> outcome = new CompletableFuture<>();

    int lane;
    long number;
    int attempts;
    long doubtEpoch;

    /** The host that has the present attempt, or 0 while the call waits for its next. */
    int sentTo;

    long sentEpoch;
    long retryAtNs;

    @Nullable
    Reply lastRefusal;

    Call(Binding binding, Operation operation, long deadlineNs) {
        this.binding = binding;
        this.operation = operation;
        this.deadlineNs = deadlineNs;
    }

    /** The present attempt is given up without an answer, so a write may have been applied. */
    void abandonAttempt() {
        if (sentTo != 0 && doubtEpoch == 0 && operation.verb().writes()) {
            doubtEpoch = sentEpoch;
        }
        sentTo = 0;
    }

    String subject() {
        return "slot " + operation.slot() + " of map \""
                + binding.route().config().name() + "\"";
    }
}
