package io.mirrormap.replication.protocol;

import java.util.ArrayList;
import java.util.List;

/**
 * What each side tells the other about one map before entries flow.
 *
 * @param startOver whether the sender's file was salvaged, or the receiver retired, since the two last met
 * @param peerIncarnation the receiver's incarnation, as the sender remembers it
 * @param floors the floor of each segment that has one
 * @param credentials the sender's own file, then its sources; see {@link Ledger}
 */
record Opening(
        String name,
        String keyShape,
        String valueShape,
        boolean startOver,
        long tallySent,
        long peerIncarnation,
        long tallyHeard,
        List<Floor> floors,
        List<Ledger.Line> credentials,
        List<Ledger.Line> demands) {
    record Floor(int segment, long stamp) {}

    Opening {
        if (credentials.isEmpty()) {
            throw new ProtocolException("it opened a map without naming its file");
        }
    }

    long incarnation() {
        return credentials.get(0).incarnation();
    }

    void write(FrameWriter out, int map) {
        out.begin(FrameType.OPEN, map).putText(name).putText(keyShape).putText(valueShape);
        out.putByte(startOver ? 1 : 0)
                .putLong(tallySent)
                .putLong(peerIncarnation)
                .putLong(tallyHeard);
        out.putInt(floors.size());
        floors.forEach(floor -> out.putByte(floor.segment()).putLong(floor.stamp()));
        Ledger.write(out, credentials);
        Ledger.write(out, demands);
        out.end();
    }

    static Opening read(Frame frame) {
        return new Opening(
                frame.getText(),
                frame.getText(),
                frame.getText(),
                frame.getByte() != 0,
                frame.getLong(),
                frame.getLong(),
                frame.getLong(),
                readFloors(frame),
                Ledger.read(frame),
                Ledger.read(frame));
    }

    private static List<Floor> readFloors(Frame frame) {
        List<Floor> floors = new ArrayList<>();
        for (int count = frame.getInt(); count > 0; count--) {
            Floor floor = new Floor(frame.getByte(), frame.getLong());
            // A floor at the top of the range would leave no stamp for the next local write.
            if (floor.stamp() >>> 55 != 0) {
                throw new ProtocolException("a floor of " + floor.stamp() + " is not possible");
            }
            floors.add(floor);
        }
        return floors;
    }
}
