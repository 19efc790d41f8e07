package io.mirrormap.partition.consensus;

import io.mirrormap.MirrorMapException;
import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.ByteSource;
import io.mirrormap.partition.link.Commands;
import io.mirrormap.partition.table.Command;
import io.mirrormap.partition.table.LaterVersionException;
import io.mirrormap.partition.table.Rules;
import io.mirrormap.partition.table.Table;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.apache.ratis.io.MD5Hash;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.server.storage.FileInfo;
import org.apache.ratis.server.storage.RaftStorage;
import org.apache.ratis.statemachine.StateMachineStorage;
import org.apache.ratis.statemachine.TransactionContext;
import org.apache.ratis.statemachine.impl.BaseStateMachine;
import org.apache.ratis.statemachine.impl.SimpleStateMachineStorage;
import org.apache.ratis.statemachine.impl.SingleFileSnapshotInfo;
import org.apache.ratis.util.AtomicFileOutputStream;
import org.apache.ratis.util.LifeCycle;
import org.apache.ratis.util.MD5FileUtil;
import org.jspecify.annotations.Nullable;

/** The state that Ratis replicates: the table, changed by committed commands and saved whole in snapshots. */
final class TableMachine extends BaseStateMachine {
    private final SimpleStateMachineStorage storage = new SimpleStateMachineStorage();
    private final Consumer<Table> onTable;
    private volatile Table table = Table.EMPTY;
    private volatile String unreadable = "";

    TableMachine(Consumer<Table> onTable) {
        this.onTable = onTable;
    }

    Table table() {
        return table;
    }

    /** Why this machine has stopped for good, or "". */
    String unreadable() {
        return unreadable;
    }

    static Commands.Result resultOf(Message reply) {
        String[] parts = reply.getContent().toStringUtf8().split(" ", 2);
        return new Commands.Result(Long.parseLong(parts[0]), parts[1]);
    }

    @Override
    public CompletableFuture<Message> applyTransaction(TransactionContext transaction) {
        LogEntryProto entry = transaction.getLogEntry();
        byte[] bytes = entry.getStateMachineLogEntry().getLogData().toByteArray();
        Command command = unreadable.isEmpty() ? read(bytes) : null;
        if (command == null) {
            return CompletableFuture.failedFuture(new MirrorMapException(unreadable));
        }
        String refusal = "";
        try {
            publish(Rules.apply(table, command));
        } catch (RuntimeException e) {
            // Every voter fails alike, and a command that stopped the log would stop it again after each restart.
            refusal = e instanceof IllegalArgumentException ? String.valueOf(e.getMessage()) : e.toString();
        }
        updateLastAppliedTermIndex(entry.getTerm(), entry.getIndex());
        return CompletableFuture.completedFuture(Message.valueOf(table.revision() + " " + refusal));
    }

    /** Passing over a command that other voters can read would give this one another table than theirs. */
    private @Nullable Command read(byte[] bytes) {
        try {
            return Command.read(new ByteSource().wrap(bytes, 0, bytes.length));
        } catch (RuntimeException e) {
            unreadable = e instanceof LaterVersionException ? String.valueOf(e.getMessage()) : e.toString();
            return null;
        }
    }

    @Override
    public void initialize(RaftServer server, RaftGroupId group, RaftStorage raftStorage) throws IOException {
        super.initialize(server, group, raftStorage);
        storage.init(raftStorage);
        getLifeCycle().startAndTransition(this::loadSnapshot, IOException.class);
    }

    @Override
    public void pause() {
        if (getLifeCycle().compareAndTransition(LifeCycle.State.RUNNING, LifeCycle.State.PAUSING)) {
            getLifeCycle().transition(LifeCycle.State.PAUSED);
        }
    }

    @Override
    public void reinitialize() throws IOException {
        getLifeCycle().startAndTransition(this::loadSnapshot, IOException.class);
    }

    @Override
    public StateMachineStorage getStateMachineStorage() {
        return storage;
    }

    @Override
    public long takeSnapshot() throws IOException {
        if (!unreadable.isEmpty()) {
            // Ratis counts its own entries as applied, so the snapshot would cover the command that was not.
            return RaftLog.INVALID_LOG_INDEX;
        }
        TermIndex applied = getLastAppliedTermIndex();
        File file = storage.getSnapshotFile(applied.getTerm(), applied.getIndex());
        ByteSink bytes = new ByteSink(1 << 16);
        table.write(bytes);
        try (OutputStream out = new AtomicFileOutputStream(file)) {
            out.write(bytes.array(), 0, bytes.position());
        }
        MD5Hash digest = MD5FileUtil.computeAndSaveMd5ForFile(file);
        storage.updateLatestSnapshot(new SingleFileSnapshotInfo(new FileInfo(file.toPath(), digest), applied));
        return applied.getIndex();
    }

    private void loadSnapshot() throws IOException {
        SingleFileSnapshotInfo snapshot = storage.loadLatestSnapshot();
        if (snapshot == null) {
            return;
        }
        File file = snapshot.getFile().getPath().toFile();
        if (snapshot.hasMd5()) {
            MD5FileUtil.verifySavedMD5(file, MD5FileUtil.computeMd5ForFile(file));
        }
        byte[] bytes = Files.readAllBytes(file.toPath());
        try {
            publish(Table.read(new ByteSource().wrap(bytes, 0, bytes.length)));
        } catch (LaterVersionException e) {
            unreadable = String.valueOf(e.getMessage());
            throw e;
        }
        setLastAppliedTermIndex(snapshot.getTermIndex());
    }

    private void publish(Table next) {
        if (next.revision() > table.revision()) {
            table = next;
            onTable.accept(next);
        }
    }
}
