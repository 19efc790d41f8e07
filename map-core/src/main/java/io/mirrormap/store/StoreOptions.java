package io.mirrormap.store;

import io.mirrormap.file.Host;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Set;
import java.util.function.LongSupplier;

/** How to open a {@link Store}. The clock, the randomness and the boot id can be given, so that a test can replay. */
public final class StoreOptions {
    String keyShape = "";
    String valueShape = "";
    boolean readOnly;
    boolean create = true;
    Duration lockTimeout = Duration.ofSeconds(30);
    Set<PosixFilePermission> permissions = PosixFilePermissions.fromString("rw-------");
    LongSupplier clock = WallClock::micros;
    LongSupplier random = () -> Seeds.SOURCE.nextLong();
    boolean housekeeping = true;
    boolean durable = true;
    boolean shared = true;
    boolean distrust;
    long bootId = Host.BOOT_ID;
    long incarnation;

    private static final class Seeds {
        static final SecureRandom SOURCE = new SecureRandom();
    }

    StoreOptions copy() {
        StoreOptions copy =
                new StoreOptions().keyShape(keyShape).valueShape(valueShape).readOnly(readOnly);
        copy.create(create)
                .lockTimeout(lockTimeout)
                .permissions(permissions)
                .clock(clock)
                .random(random);
        return copy.housekeeping(housekeeping).durable(durable).shared(shared).bootId(bootId);
    }

    /** The empty shape, which is the default, takes whatever the file has. */
    public StoreOptions keyShape(String shape) {
        keyShape = shape;
        return this;
    }

    public StoreOptions valueShape(String shape) {
        valueShape = shape;
        return this;
    }

    public StoreOptions readOnly(boolean value) {
        readOnly = value;
        return this;
    }

    public StoreOptions create(boolean value) {
        create = value;
        return this;
    }

    public StoreOptions lockTimeout(Duration value) {
        lockTimeout = value;
        return this;
    }

    public StoreOptions permissions(Set<PosixFilePermission> value) {
        permissions = Set.copyOf(value);
        return this;
    }

    /** Microseconds since the epoch. */
    public StoreOptions clock(LongSupplier value) {
        clock = value;
        return this;
    }

    public StoreOptions random(LongSupplier value) {
        random = value;
        return this;
    }

    /** Without it the store starts no thread, and its user calls {@link Store#housekeep}. */
    public StoreOptions housekeeping(boolean value) {
        housekeeping = value;
        return this;
    }

    /** Without it nothing is ever flushed. */
    public StoreOptions durable(boolean value) {
        durable = value;
        return this;
    }

    /** Without it the store attaches as another process would, even if this JVM has the file open. */
    public StoreOptions shared(boolean value) {
        shared = value;
        return this;
    }

    public StoreOptions bootId(long value) {
        bootId = value;
        return this;
    }
}
