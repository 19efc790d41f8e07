/**
 * A cluster's hosts, maps and settings, read from YAML or built in code. Start at
 * {@link io.mirrormap.replication.config.ClusterConfig}.
 *
 * <p>Each key of the file has an accessor and a builder method of the same name. Configs are immutable and safe to share
 * between threads; builders are not. A builder method throws {@link io.mirrormap.replication.config.ConfigException}
 * for a value that the file could not hold either.
 */
@NullMarked
package io.mirrormap.replication.config;

import org.jspecify.annotations.NullMarked;
