package io.mirrormap.file;

import java.nio.file.attribute.PosixFilePermission;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * How to open a {@link MapFile}.
 *
 * @param newIdentity the identity of the file if it has to be made; null if it must exist
 * @param newDescription its description in that case
 * @param vet may throw to refuse an existing file before anything in it has changed
 * @param durable false leaves out every flush, for files that need not outlive the machine
 */
public record FileOptions(
        boolean readOnly,
        @Nullable Identity newIdentity,
        Description newDescription,
        Set<PosixFilePermission> permissions,
        Consumer<Description> vet,
        long lockTimeoutNs,
        boolean durable,
        long bootId) {}
