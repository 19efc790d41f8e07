package io.mirrormap;

/** A listener's hold on a map. Closing the map closes it too. */
public interface Subscription extends AutoCloseable {
    /** Stops the listener; a call that is under way may still finish. Any thread may call this, more than once. */
    @Override
    void close();
}
