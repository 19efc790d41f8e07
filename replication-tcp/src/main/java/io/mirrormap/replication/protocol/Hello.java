package io.mirrormap.replication.protocol;

import org.jspecify.annotations.Nullable;

/** The first frame from each side of a link. */
record Hello(String clusterName, int hostId, int targetHostId, long instance, long epochMicros) {
    void write(FrameWriter out) {
        out.begin(FrameType.HELLO).putLong(Wire.MAGIC).putInt(Wire.VERSION);
        out.putByte(hostId).putByte(targetHostId).putLong(instance).putLong(epochMicros);
        out.putText(clusterName).end();
    }

    /** Reads the part that every version shares, and returns the version. */
    static int readVersion(Frame frame) {
        if (frame.getLong() != Wire.MAGIC) {
            throw new ProtocolException("it does not speak the MirrorMap protocol");
        }
        return frame.getInt();
    }

    /** Reads what follows the version. */
    static Hello read(Frame frame) {
        int hostId = frame.getByte();
        int targetHostId = frame.getByte();
        long instance = frame.getLong();
        long epochMicros = frame.getLong();
        return new Hello(frame.getText(), hostId, targetHostId, instance, epochMicros);
    }

    /**
     * Why a node must refuse this greeting, or null. The text makes sense in the logs of both sides.
     *
     * @param isPeer whether the node knows the host id that is claimed
     * @param dialledHostId whom the node dialled, or 0 if it accepted the link
     */
    @Nullable
    String objection(EngineSettings settings, boolean isPeer, int dialledHostId) {
        if (!clusterName.equals(settings.clusterName)) {
            return "cluster \"" + clusterName + "\" met cluster \"" + settings.clusterName
                    + "\"; give both hosts the same cluster name, or correct the address";
        }
        if (hostId != 0 && hostId == settings.hostId) {
            return "duplicate host id " + hostId + ": both ends of the link claim it; give each host its own id";
        }
        if (hostId != 0 && !isPeer) {
            return "unknown host id " + hostId + ": it is not in the config of host " + settings.hostId
                    + ", or is retired there; give all hosts the same config";
        }
        if (targetHostId != settings.hostId) {
            return wrongAddress(targetHostId, settings.hostId);
        }
        return dialledHostId == 0 || dialledHostId == hostId ? null : wrongAddress(dialledHostId, hostId);
    }

    private static String wrongAddress(int wanted, int found) {
        return "the address of host " + wanted + " leads to host " + found
                + "; correct its connectUri, or the host id that this node was started with";
    }
}
