package io.mirrormap.file;

import org.jspecify.annotations.Nullable;

/**
 * Lets a test stop a writer before any store to the file. Without the system property the flag is a constant false,
 * and the compiler drops the call.
 */
public final class StoreHook {
    private static final boolean ENABLED = Boolean.getBoolean("io.mirrormap.storeHook");

    private static volatile @Nullable Runnable hook;

    private StoreHook() {}

    public static void install(@Nullable Runnable beforeEachStore) {
        if (!ENABLED) {
            throw new IllegalStateException("run with -Dio.mirrormap.storeHook=true to use the store hook");
        }
        hook = beforeEachStore;
    }

    static void beforeStore() {
        if (ENABLED) {
            Runnable installed = hook;
            if (installed != null) {
                installed.run();
            }
        }
    }
}
