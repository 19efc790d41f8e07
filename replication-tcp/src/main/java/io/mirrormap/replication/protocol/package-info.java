/**
 * Internal: the replication protocol, free of sockets and threads. May change in any release.
 *
 * <p>{@code Engine} is the way in. It is given its clock, randomness and links, so a seeded simulation runs the same
 * code as a node does.
 */
@NullMarked
package io.mirrormap.replication.protocol;

import org.jspecify.annotations.NullMarked;
