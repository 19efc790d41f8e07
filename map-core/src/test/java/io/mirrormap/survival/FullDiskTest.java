package io.mirrormap.survival;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mirrormap.MapFullException;
import io.mirrormap.MirrorMap;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A child JVM mounts a small tmpfs in a namespace of its own, and fills it. A fault in a mapping would end it. */
class FullDiskTest {
    private static final String MOUNT = "mount -t tmpfs -o size=12m tmpfs \"$0\" && exec \"$@\"";

    @Test
    void aFullDiskFailsOnlyTheWritesThatNeedRoomAndOnlyUntilThereIsSome(@TempDir Path folder) throws Exception {
        List<String> smallDisk =
                List.of("unshare", "--user", "--map-root-user", "--mount", "sh", "-c", MOUNT, folder.toString());
        Jvm.assumeWorks(smallDisk, "mount a small tmpfs");
        try (Jvm child = Jvm.light(smallDisk, OnASmallDisk.class, folder)) {
            assertThat(child.answer()).isEqualTo("passed");
        }
    }

    static final class OnASmallDisk {
        private final Path disk;
        private final Rig rig;
        private long nextKey;

        private OnASmallDisk(Path disk) {
            this.disk = disk;
            this.rig = new Rig(disk.resolve("full.mirror"));
        }

        public static void main(String[] arguments) throws IOException {
            OnASmallDisk steps = new OnASmallDisk(Path.of(arguments[0]));
            steps.creationFailsAndCanBeTriedAgain();
            steps.writesFailAndTheMapStaysWhole();
            steps.aFullMapOpensAlsoAfterAKill();
            steps.copiesFailAndLeaveNothingBehind();
            steps.aSalvageNeedsNoRoomOrSaysSo();
            steps.writesGoOnOnceThereIsRoom();
            steps.aSparseCopyGetsItsBlocksBeforeItIsWritten();
            Jvm.say("passed");
        }

        private void creationFailsAndCanBeTriedAgain() throws IOException {
            leaveFree(1 << 20);
            assertThatThrownBy(rig::open).isInstanceOf(MapFullException.class);
            leaveFree(3 << 20);
            rig.open();
        }

        private void writesFailAndTheMapStaysWhole() {
            for (int length : new int[] {100_000, 3000, 40}) {
                writeUntilRefused(length);
            }
            // A value that cannot be replaced stays.
            assertThatThrownBy(() -> rig.map.set(0L, new byte[2 << 20]))
                    .isInstanceOf(MapFullException.class)
                    .hasMessageContaining("free some disk space");
            rig.map.force();
            assertWhole();
        }

        private void aFullMapOpensAlsoAfterAKill() throws IOException {
            leaveFree(0);
            rig.close();
            rig.open();
            assertWhole();
            rig.leave();
            rig.open();
            assertWhole();
            rig.remove(0);
            rig.put(0, 50_000);
        }

        private void copiesFailAndLeaveNothingBehind() throws IOException {
            assertThatThrownBy(() -> rig.map.backup(disk.resolve("backup"))).isInstanceOf(MapFullException.class);
            rig.leave();
            assertThatThrownBy(() -> MirrorMap.compact(rig.path)).isInstanceOf(MapFullException.class);
            try (Stream<Path> files = Files.list(disk)) {
                assertThat(files.map(file -> file.getFileName().toString()))
                        .containsOnly("ballast", "full.mirror", "full.mirror.lock");
            }
            rig.open();
            assertWhole();
        }

        private void aSalvageNeedsNoRoomOrSaysSo() throws IOException {
            rig.close();
            rig.bootId++;
            try {
                rig.open();
            } catch (MapFullException untilThereIsRoom) {
                leaveFree(1 << 20);
                rig.open();
            }
            assertWhole();
        }

        private void writesGoOnOnceThereIsRoom() throws IOException {
            writeUntilRefused(100_000);
            leaveFree(1 << 20);
            rig.put(nextKey++, 100_000);
            assertWhole();
        }

        /** Archivers and {@code cp} leave holes for runs of zeros, and a store into a hole cannot fail politely. */
        private void aSparseCopyGetsItsBlocksBeforeItIsWritten() throws IOException {
            rig.leave();
            byte[] image = Images.of(rig.path);
            Files.move(rig.path, disk.resolve("original"));
            Files.write(disk.resolve("original"), new byte[0]);
            byte[] zeros = new byte[4096];
            try (RandomAccessFile copy = new RandomAccessFile(rig.path.toFile(), "rw")) {
                copy.setLength(image.length);
                for (int at = 0; at < image.length; at += zeros.length) {
                    if (!Arrays.equals(image, at, at + zeros.length, zeros, 0, zeros.length)) {
                        copy.seek(at);
                        copy.write(image, at, zeros.length);
                    }
                }
            }
            leaveFree(0);
            assertThatThrownBy(rig::open).isInstanceOf(MapFullException.class);
            leaveFree(4 << 20);
            rig.open();
            leaveFree(0);
            writeUntilRefused(500);
            assertWhole();
        }

        private void writeUntilRefused(int length) {
            assertThatThrownBy(() -> {
                        while (true) {
                            rig.put(nextKey++, length);
                        }
                    })
                    .isInstanceOf(MapFullException.class);
            assertThat(rig.map.get(nextKey - 1)).isNull();
            rig.ledger = rig.ledger.resolve(rig.map::get);
        }

        private void assertWhole() {
            rig.assertMatchesLedger();
            Rig.assertSound(rig.store);
        }

        private void leaveFree(int bytes) throws IOException {
            Path ballast = disk.resolve("ballast");
            try (OutputStream out =
                    Files.newOutputStream(ballast, StandardOpenOption.CREATE, StandardOpenOption.APPEND)) {
                out.write(new byte[Math.toIntExact(Files.getFileStore(disk).getUsableSpace())]);
            }
            try (RandomAccessFile file = new RandomAccessFile(ballast.toFile(), "rw")) {
                file.setLength(file.length() - bytes);
            }
        }
    }
}
