package io.mirrormap;

/** A listener's hold on a map, closed with the map. Only MirrorMap implements this interface; it may gain methods. */
public interface Subscription extends AutoCloseable {
    /** Stops the listener; a call that is under way may still finish. Any thread may call this, more than once. */
    @Override
    void close();
}
