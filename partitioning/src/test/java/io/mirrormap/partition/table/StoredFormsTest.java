package io.mirrormap.partition.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mirrormap.codec.ByteSource;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The first release wrote these files. Never write them anew: every later release has to read them as it did. */
class StoredFormsTest {
    @Test
    void theFirstReleasesSnapshotIsStillRead() throws IOException {
        Table table = Table.read(source(snapshot()));

        assertThat(table.clusterId()).isEqualTo(0x0123456789ABCDEFL);
        assertThat(table.revision()).isEqualTo(15);
        assertThat(table.migrationPaused()).isTrue();
        assertThat(table.voters()).containsExactly(1, 2, 3, 4);
        assertThat(table.member(2))
                .isEqualTo(new Member(
                        2,
                        "h2",
                        "h2:7001",
                        "h2:7101",
                        "h2",
                        true,
                        true,
                        202,
                        List.of(new MapFile("m", 22, 3, 4, false, 2))));
        assertThat(table.isUp(3)).isFalse();
        MapOwners map = table.map("m");
        assertThat(List.of(map.keyShape(), map.valueShape())).containsExactly("string", "int64");
        assertThat(map.slots()).hasSize(Table.SLOTS).startsWith(new Owners(2, List.of(2), 13, 13, false));
    }

    /** This pins the rules and the placement too, as a log means what they make of it. */
    @Test
    void itsLogStillLeadsToThatSnapshot() throws IOException {
        List<Command> log =
                log().stream().map(bytes -> Command.read(source(bytes))).toList();
        Table table = Table.EMPTY;
        for (Command command : log) {
            table = Rules.apply(table, command);
        }

        assertThat(log.stream().map(Object::getClass).distinct()).hasSize(11);
        assertThat(table).isEqualTo(Table.read(source(snapshot())));
    }

    @Test
    void aLaterVersionOfEitherIsRefused() throws IOException {
        byte[] snapshot = snapshot();
        byte[] command = log().get(0);
        snapshot[0] = Table.VERSION + 1;
        command[0] = Table.VERSION + 1;

        assertThatThrownBy(() -> Table.read(source(snapshot))).isInstanceOf(LaterVersionException.class);
        assertThatThrownBy(() -> Command.read(source(command))).isInstanceOf(LaterVersionException.class);
    }

    private static byte[] snapshot() throws IOException {
        return HexFormat.of().parseHex(text("snapshot.hex").replaceAll("\\s", ""));
    }

    private static List<byte[]> log() throws IOException {
        return text("log.hex").lines().map(HexFormat.of()::parseHex).toList();
    }

    private static String text(String name) throws IOException {
        try (InputStream in = StoredFormsTest.class.getResourceAsStream("/version-1/" + name)) {
            return new String(in.readAllBytes(), StandardCharsets.US_ASCII);
        }
    }

    private static ByteSource source(byte[] bytes) {
        return new ByteSource().wrap(bytes, 0, bytes.length);
    }
}
