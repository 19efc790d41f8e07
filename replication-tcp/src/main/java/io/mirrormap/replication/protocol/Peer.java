package io.mirrormap.replication.protocol;

import io.mirrormap.replication.spi.Messenger;
import org.jspecify.annotations.Nullable;

/** What a node knows of another host, or of one guest, whatever the map. It outlives links. */
final class Peer {
    /** 0 for a guest. */
    final int hostId;

    /** The host id, or for a guest a number of its own. */
    final int number;

    final Throttle throttle;
    volatile @Nullable Connection connection;
    volatile long clockSkewMicros;
    /** Another node that claimed this host id while the link was up. */
    long rivalInstance;
    /** Whether the link has answered since, which proves that two nodes run with one id. */
    boolean rivalProven;

    Peer(int number, Context context) {
        this.number = number;
        this.hostId = number < Messenger.FIRST_GUEST ? number : 0;
        this.throttle = new Throttle(context.settings.peerBytesPerSecond, context.nowNs());
    }
}
