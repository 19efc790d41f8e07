/**
 * Mirrors maps between hosts over TCP. Start at {@link io.mirrormap.replication.ClusterNode}.
 *
 * <p>Of the packages below this one, only {@link io.mirrormap.replication.config} is API.
 */
@NullMarked
package io.mirrormap.replication;

import org.jspecify.annotations.NullMarked;
