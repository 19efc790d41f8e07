package io.mirrormap.partition.request;

import java.util.function.Consumer;

/** The host or client that a request came from, and the way back to it. */
public record Origin(int peer, Consumer<Reply> replies) {
    public void accept(Reply reply) {
        replies.accept(reply);
    }
}
