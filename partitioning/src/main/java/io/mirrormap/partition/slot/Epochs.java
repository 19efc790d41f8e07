package io.mirrormap.partition.slot;

/** The check that fences off a deposed primary. It stands alone so that a test can run the cluster without it. */
final class Epochs {
    private Epochs() {}

    /** Whether a message that was sent under {@code offered} may act on a slot whose epoch here is {@code known}. */
    static boolean isCurrent(long offered, long known) {
        return offered == known;
    }
}
