package io.mirrormap.partition.table;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlacementTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void eightHostsAreEvenlyLoadedAndANinthMovesLittleMoreThanItsShare(int copies) {
        List<Integer> ids =
                new ArrayList<>(IntStream.rangeClosed(1, 255).boxed().toList());
        Random random = new Random(copies);
        double fullest = 0;
        double moved = 0;
        for (int trial = 0; trial < 200; trial++) {
            List<List<Integer>> eight = Placement.of(ids.subList(0, 8), copies);
            List<List<Integer>> nine = Placement.of(ids.subList(0, 9), copies);
            int[] load = new int[256];
            int newCopies = 0;
            for (int slot = 0; slot < Table.SLOTS; slot++) {
                List<Integer> before = eight.get(slot);
                before.forEach(host -> load[host]++);
                newCopies += (int) nine.get(slot).stream()
                        .filter(host -> !before.contains(host))
                        .count();
            }
            fullest = Math.max(fullest, Arrays.stream(load).max().orElseThrow() / (Table.SLOTS * copies / 8.0));
            moved = Math.max(moved, newCopies / (Table.SLOTS * copies / 9.0));
            Collections.shuffle(ids, random);
        }
        System.out.printf("%d copies: fullest %.3f x mean, moved %.3f x fair share%n", copies, fullest, moved);
        assertThat(fullest).isLessThanOrEqualTo(1.25);
        assertThat(moved).isLessThanOrEqualTo(1.5);
    }

    @Test
    void everySlotGetsDistinctHostsWhateverTheirNumber() {
        for (int hosts : new int[] {0, 1, 2, 3, 4, 7, 100, 255}) {
            for (int copies = 1; copies <= 4; copies++) {
                int expected = Math.min(hosts, copies);
                assertThat(Placement.of(IntStream.rangeClosed(1, hosts).boxed().toList(), copies))
                        .hasSize(Table.SLOTS)
                        .allSatisfy(
                                owners -> assertThat(owners).hasSize(expected).doesNotHaveDuplicates());
            }
        }
    }

    @Test
    void placementDependsOnlyOnTheSetOfHosts() {
        assertThat(Placement.of(List.of(9, 2, 5, 1), 2)).isEqualTo(Placement.of(List.of(1, 2, 5, 9), 2));
    }
}
