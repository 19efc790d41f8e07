package io.mirrormap.survival;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.mirrormap.LockTimeoutException;
import io.mirrormap.MapFileException;
import io.mirrormap.MirrorMap;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Real processes that are paused, live in containers, or do things to the map's files. */
@EnabledOnOs(value = OS.LINUX, disabledReason = "needs signals, /proc and namespaces")
class NeighboursTest {
    private static final List<String> CONTAINER =
            List.of("unshare", "--user", "--map-root-user", "--pid", "--fork", "--mount-proc", "--kill-child");

    @TempDir
    Path folder;

    private Path file() {
        return folder.resolve("shared.mirror");
    }

    private Path sidecar() {
        return folder.resolve("shared.mirror.lock");
    }

    @Test
    void aStoppedProcessKeepsItsLockAndIsNamedWhileReadersGoOn() throws Exception {
        try (MirrorMap<String, String> map = Puppet.open(file());
                Jvm other = Puppet.start(List.of(), file())) {
            map.put("key", "old");
            assertThat(other.ask("put-slowly key theirs")).isEqualTo("holding");
            other.signal("STOP");
            awaitStopped(other);
            other.tell("from here on only the signal holds you");

            assertThatThrownBy(() -> map.put("key", "ours"))
                    .isInstanceOf(LockTimeoutException.class)
                    .hasMessageContaining("process " + other.handle().pid());
            assertThat(map).containsExactly(Map.entry("key", "old"));
            assertThat(map.put("in another segment", "ours")).isNull();

            other.signal("CONT");
            assertThat(other.answer()).isEqualTo("old");
            assertThat(map.put("key", "ours")).isEqualTo("theirs");
            assertThat(map.statistics().recoveries()).isZero();
        }
    }

    @Test
    void containersThatAreBothProcessOneTellAPauseFromADeath() throws Exception {
        Jvm.assumeWorks(CONTAINER, "make a PID namespace");
        try (Jvm first = Puppet.start(CONTAINER, file());
                Jvm second = Puppet.start(CONTAINER, file())) {
            assertThat(List.of(first.ask("pid"), second.ask("pid"))).containsOnly("1");
            first.ask("put key old");
            assertThat(first.ask("put-slowly key lost")).isEqualTo("holding");
            first.signal("STOP");
            awaitStopped(first);
            assertThat(second.ask("put key refused")).contains("LockTimeoutException", "process 1 ");
            assertThat(second.ask("get key")).isEqualTo("old");

            first.signal("KILL");
            first.exitCode();
            assertThat(second.ask("put key new")).isEqualTo("old");
            assertThat(second.ask("get key")).isEqualTo("new");
            assertThat(MirrorMap.verify(file()).problems()).isEmpty();
        }
    }

    @Test
    void aDeletedSidecarRobsNobodyAndIsMadeAgainOnceAllHaveLeft() throws Exception {
        try (Jvm other = Puppet.start(List.of(), file())) {
            other.ask("put key old");
            try (MirrorMap<String, String> map = Puppet.open(file())) {
                assertThat(other.ask("put-slowly key theirs")).isEqualTo("holding");
                Files.delete(sidecar());
                assertThatThrownBy(() -> map.put("key", "ours")).isInstanceOf(LockTimeoutException.class);
            }
            assertThatThrownBy(() -> Puppet.open(file()))
                    .isInstanceOf(MapFileException.class)
                    .hasMessageContaining("deleted");
            assertThat(other.ask("go on")).isEqualTo("old");
        }
        try (MirrorMap<String, String> map = Puppet.open(file())) {
            assertThat(map.put("key", "ours")).isEqualTo("theirs");
        }
    }

    @Test
    void aProcessThatCopiesItsOpenFilesIsNotRobbedAndTheCopiesOpen() throws Exception {
        try (MirrorMap<String, String> map = Puppet.open(file());
                Jvm other = Puppet.start(List.of(), file())) {
            other.ask("put key old");
            assertThat(other.ask("copy shared.mirror.lock pair.mirror.lock")).isEqualTo("copied");
            assertThat(other.ask("copy shared.mirror pair.mirror")).isEqualTo("copied");
            assertThat(other.ask("put-slowly key theirs")).isEqualTo("holding");
            assertThatThrownBy(() -> map.put("key", "ours")).isInstanceOf(LockTimeoutException.class);

            // This copy has no sidecar, and has a lock that a live process holds.
            assertThat(new ProcessBuilder("cp", "shared.mirror", "single.mirror")
                            .directory(folder.toFile())
                            .start()
                            .waitFor())
                    .isZero();
            for (String copy : List.of("pair.mirror", "single.mirror")) {
                try (MirrorMap<String, String> copied = Puppet.open(folder.resolve(copy))) {
                    assertThat(copied.put("key", "copy's")).isEqualTo("old");
                }
                assertThat(MirrorMap.verify(folder.resolve(copy)).problems()).isEmpty();
            }
            assertThat(other.ask("go on")).isEqualTo("old");
            assertThat(map.get("key")).isEqualTo("theirs");
        }
    }

    @Test
    void aContainerThatCopiesItsSidecarIsToldSoAndWritesNoMore() throws Exception {
        Jvm.assumeWorks(CONTAINER, "make a PID namespace");
        try (Jvm other = Puppet.start(CONTAINER, file())) {
            other.ask("put key old");
            assertThat(other.ask("copy shared.mirror.lock copied.lock")).isEqualTo("copied");
            try (MirrorMap<String, String> map = Puppet.open(file())) {
                assertThat(other.ask("put key refused")).contains("IllegalStateException", "sidecar");
                assertThat(map.put("key", "ours")).isEqualTo("old");
                assertThat(other.ask("reopen")).isEqualTo("open");
                assertThat(other.ask("put key theirs")).isEqualTo("ours");
            }
        }
    }

    private static void awaitStopped(Jvm jvm) {
        Path status = Path.of("/proc/" + jvm.handle().pid() + "/status");
        await().atMost(Duration.ofMinutes(1))
                .pollInterval(Duration.ofMillis(10))
                .until(() -> Files.readString(status).contains("T (stopped)"));
    }
}
