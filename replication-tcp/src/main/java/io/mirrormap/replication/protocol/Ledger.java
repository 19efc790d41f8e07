package io.mirrormap.replication.protocol;

import io.mirrormap.feed.Replica;
import io.mirrormap.store.PeerState;
import io.mirrormap.store.Store;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Remembers which files have missed a purge, and so could bring deleted keys back.
 *
 * <p>Before a host flushes in order to confirm tombstones, it raises a number in its file, its pledge, and the
 * confirmation names that number. A host that purges demands that pledge of each member's file from then on, and bars
 * every other file that it has known of: those of retired hosts, and those that members had earlier. Hosts pass their
 * demands on, so a wiped host learns them again.
 *
 * <p>A file that has never pledged may have been filled by a stale one before it learnt any demand. So it also
 * remembers its sources, with the pledges that they showed, and is judged by those as well.
 *
 * <pre>
 * own words    0 pledge   1 stale mark   2 hold
 * each host's  63 next slot   64..159 slots of [incarnation][demand][pledge shown as a source + 1, or 0]
 * </pre>
 */
final class Ledger {
    /** A demand that no pledge meets. */
    static final long BARRED = Long.MAX_VALUE;

    private static final int OWN_PLEDGE = 0;
    private static final int OWN_STALE = 1;
    private static final int OWN_HOLD = 2;
    private static final int NEXT_SLOT = 63;
    private static final int FIRST_SLOT = 64;
    /** How many files of one host are remembered. */
    private static final int SLOTS = 32;

    private static final int SLOT_WORDS = 3;
    private static final int END_OF_SLOTS = FIRST_SLOT + SLOTS * SLOT_WORDS;
    private static final int DEMAND = 1;
    private static final int SOURCE = 2;
    /** Two lists of this length fit in a frame beside all else. */
    private static final int MAX_LINES = 8000;

    /** One file of one host, and a pledge that it showed or that is demanded of it. */
    record Line(int hostId, long incarnation, long pledge) {
        boolean isOfSameFile(Line other) {
            return hostId == other.hostId && incarnation == other.incarnation;
        }
    }

    private final Store store;
    private final Replica replica;
    private final PeerState own;
    private final int ownHostId;
    private final Map<Integer, PeerState> hosts = new TreeMap<>();

    Ledger(Store store, Replica replica, int ownHostId) {
        this.store = store;
        this.replica = replica;
        this.ownHostId = ownHostId;
        own = replica.peer(0);
        for (int hostId = 1; hostId <= 255; hostId++) {
            if (store.peerIfPresent(hostId) != null) {
                hosts.put(hostId, replica.peer(hostId));
            }
        }
        hosts.put(ownHostId, own);
    }

    static boolean isMarkedStale(Store store) {
        PeerState own = store.peerIfPresent(0);
        return own != null && own.word(OWN_STALE) == staleMark(store);
    }

    /** The highest of the demands that a file's credentials do not meet, or 0. */
    static long unmetDemand(List<Line> demands, List<Line> credentials) {
        long unmet = 0;
        for (Line demand : demands) {
            for (Line shown : credentials) {
                if (demand.isOfSameFile(shown) && demand.pledge() > shown.pledge()) {
                    unmet = Math.max(unmet, demand.pledge());
                }
            }
        }
        return unmet;
    }

    static void write(FrameWriter out, List<Line> lines) {
        out.putInt(lines.size());
        lines.forEach(
                line -> out.putByte(line.hostId()).putLong(line.incarnation()).putLong(line.pledge()));
    }

    static List<Line> read(Frame frame) {
        List<Line> lines = new ArrayList<>();
        for (int count = frame.getInt(); count > 0; count--) {
            Line line = new Line(frame.getByte(), frame.getLong(), frame.getLong());
            if (line.hostId() == 0 || line.incarnation() == 0 || line.pledge() < 0 || count > MAX_LINES + 1) {
                throw new ProtocolException("a list of files is malformed");
            }
            lines.add(line);
        }
        return lines;
    }

    void markStale() {
        own.word(OWN_STALE, staleMark(store));
    }

    long pledge() {
        return own.word(OWN_PLEDGE);
    }

    void raisePledge(long atLeast) {
        own.word(OWN_PLEDGE, Math.max(pledge(), atLeast));
    }

    /** The latest expiry of an entry that a peer has expired while it was still live here. */
    long holdUntil() {
        return own.word(OWN_HOLD);
    }

    void hold(long expiry) {
        own.word(OWN_HOLD, Math.max(holdUntil(), expiry));
    }

    /** Adds a file, or raises what is demanded of it. */
    void demand(Line line) {
        PeerState host = hosts.computeIfAbsent(line.hostId(), replica::peer);
        int word = slot(host, line.incarnation()) + DEMAND;
        host.word(word, Math.max(host.word(word), line.pledge()));
    }

    /** Notes a file whose entries are about to come in, directly or not. */
    void addSource(Line line) {
        PeerState host = hosts.computeIfAbsent(line.hostId(), replica::peer);
        int word = slot(host, line.incarnation()) + SOURCE;
        if (pledge() == 0 && (host.word(word) == 0 || line.pledge() < host.word(word))) {
            host.word(word, line.pledge() + 1);
        }
    }

    /** Every file known, with what is demanded of it. */
    List<Line> files() {
        return lines(DEMAND, 0);
    }

    List<Line> demands() {
        return files().stream().filter(line -> line.pledge() > 0).toList();
    }

    /** What this file is judged by: first its own pledge, then, until it has one, those of its sources. */
    List<Line> credentials() {
        List<Line> credentials = new ArrayList<>(List.of(new Line(ownHostId, store.incarnation(), pledge())));
        if (pledge() == 0) {
            credentials.addAll(lines(SOURCE, 1));
        }
        return credentials;
    }

    private List<Line> lines(int field, long bias) {
        List<Line> lines = new ArrayList<>();
        hosts.forEach((hostId, host) -> {
            for (int word = FIRST_SLOT; word < END_OF_SLOTS && lines.size() < MAX_LINES; word += SLOT_WORDS) {
                if (host.word(word) != 0 && host.word(word + field) >= bias) {
                    lines.add(new Line(hostId, host.word(word), host.word(word + field) - bias));
                }
            }
        });
        return lines;
    }

    /** The first word of a file's slot. A new file takes the place of the host's oldest. */
    private static int slot(PeerState host, long incarnation) {
        for (int word = FIRST_SLOT; word < END_OF_SLOTS; word += SLOT_WORDS) {
            if (host.word(word) == incarnation) {
                return word;
            }
        }
        int slot = Math.floorMod(host.word(NEXT_SLOT), SLOTS);
        host.word(NEXT_SLOT, slot + 1L);
        int word = FIRST_SLOT + slot * SLOT_WORDS;
        host.word(word + DEMAND, 0);
        host.word(word + SOURCE, 0);
        host.word(word, incarnation);
        return word;
    }

    /** Not a plain flag, so that a damaged word is not taken for it. */
    private static long staleMark(Store store) {
        return Wire.mix(store.incarnation()) | 1;
    }
}
