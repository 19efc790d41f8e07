package io.mirrormap.partition.table;

import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.ByteSource;
import io.mirrormap.codec.Codec;
import io.mirrormap.codec.Codecs;
import java.util.Arrays;
import java.util.List;

/** An entry of the consensus log. Each is safe to commit twice; {@link Rules} says what it does. */
public sealed interface Command {
    /** A command's tag in the log is its place in this list, so new kinds go at the end, with a new version. */
    List<Class<? extends Command>> KINDS = List.of(
            Found.class,
            Hello.class,
            Down.class,
            Create.class,
            Reassign.class,
            AgreeShapes.class,
            Join.class,
            Drain.class,
            Pause.class,
            Voters.class,
            AcceptLoss.class);

    /** The codec of each of {@link #KINDS}. */
    List<Codec<?>> CODECS = KINDS.stream().<Codec<?>>map(Codecs::of).toList();

    /** The first command: the hosts that the cluster starts with. */
    record Found(long clusterId, List<Member> members) implements Command {}

    /** A host is running. It judged {@code damagedMaps} against the record of its run {@code previousLife}. */
    record Hello(int hostId, long previousLife, long life, List<MapFile> files, List<String> damagedMaps)
            implements Command {}

    /** The leader has not heard from this run of the host for the failure time-out. */
    record Down(int hostId, long life) implements Command {}

    /** Gives the slots of a new map to the hosts that are up. */
    record Create(String map, int replicationFactor) implements Command {}

    /** A primary's changes to its own slots. Each holds only if nothing it rests on changed after the revision seen. */
    record Reassign(String map, List<Change> changes) implements Command {}

    /** One slot's part of a {@link Reassign}. */
    record Change(int slot, long seenRevision, int primary, List<Integer> inSync) {}

    /** Sets a map's shapes, or extends its value shape. */
    record AgreeShapes(String map, String keyShape, String valueShape) implements Command {}

    /** Adds a host, or takes a drained one back. */
    record Join(Member member) implements Command {}

    /** Moves every slot off a host. */
    record Drain(int hostId) implements Command {}

    /** Pauses or resumes migration. */
    record Pause(boolean paused) implements Command {}

    /** Records a configuration that Ratis has committed. */
    record Voters(List<Integer> hostIds) implements Command {}

    /** Puts the map's slots that have no in-sync copy on a running host back in service, with what is left. */
    record AcceptLoss(String map, long seenRevision) implements Command {}

    static Command read(ByteSource in) {
        LaterVersionException.check("a change to the ownership table", in.readByte() & 0xFF, Table.VERSION);
        return (Command) CODECS.get(in.readByte()).decode(in, null);
    }

    @SuppressWarnings("unchecked") // CODECS is in the order of KINDS.
    default byte[] toBytes() {
        int tag = KINDS.indexOf(getClass());
        ByteSink out = new ByteSink(256);
        out.writeByte(Table.VERSION);
        out.writeByte((byte) tag);
        ((Codec<Command>) CODECS.get(tag)).encode(this, out);
        return Arrays.copyOf(out.array(), out.position());
    }
}
