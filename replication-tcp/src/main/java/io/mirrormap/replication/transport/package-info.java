/**
 * Sockets, TLS and the one thread that runs the protocol over them. Internal: may change in any release.
 *
 * <p>{@code Replicator} is the duty cycle. {@code Dialer} and {@code Acceptor} make a {@code SocketLink} for each
 * connection, which hands its bytes to the engine through a plain or a TLS {@code Wire}.
 */
@NullMarked
package io.mirrormap.replication.transport;

import org.jspecify.annotations.NullMarked;
