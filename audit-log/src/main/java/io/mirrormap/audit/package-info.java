/**
 * Reads the log of what a node sent to its peers, and stores classes that were written for Chronicle Map. Start at
 * {@link io.mirrormap.audit.AuditReader}. A node writes the log when a map has {@code enableReplicationLogging}.
 */
@NullMarked
package io.mirrormap.audit;

import org.jspecify.annotations.NullMarked;
