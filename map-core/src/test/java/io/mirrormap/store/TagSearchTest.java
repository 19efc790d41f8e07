package io.mirrormap.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.file.Heap;
import io.mirrormap.file.PageTable;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** The searches for a tag, on crowded indexes in which tags repeat, clusters wrap around and the ring is full. */
class TagSearchTest {
    private static final int SLOTS = 1 << Index.MIN_BITS;
    private static final int LAST_TAG = (1 << Index.TAG_BITS) - 1;
    private static final int[] TAGS = {0, 1, 1 << 22, 1 << 25, 13 << 22, 14 << 22, 15 << 22, LAST_TAG};

    @Test
    void theyFindEachSlotOfATagInTheOrderOfProbing() {
        try (Store store = PrivateStores.create(new StoreOptions().housekeeping(false))) {
            Heap heap = store.file().heap();
            long index = Index.of(store.file().pages().allocate(PageTable.STAGING, 4096, 4096, true), Index.MIN_BITS);
            Random random = new Random(1);
            for (int round = 0; round < 2000; round++) {
                List<Long> slots = fill(heap, index, random);
                for (int tag : TAGS) {
                    List<Long> expected = slots.stream()
                            .filter(slot -> Index.tag(slot) == tag)
                            .map(Index::address)
                            .toList();
                    assertThat(allWithTag(heap, index, tag)).isEqualTo(expected);
                    assertThat(Index.address(Index.firstWithTag(heap, index, tag)))
                            .isEqualTo(expected.isEmpty() ? 0 : expected.get(0));
                }
            }
        }
    }

    /** Returns the slots that stay, in the order in which they were added. */
    private static List<Long> fill(Heap heap, long index, Random random) {
        heap.zero(Index.block(index), Index.blockBytes(index));
        for (int record = 0; record < Index.ringLength(index); record++) {
            heap.putInt(Index.ringAddress(index, record), TAGS[random.nextInt(TAGS.length)]);
        }
        List<Long> slots = new ArrayList<>();
        for (int i = random.nextInt(SLOTS + 1); i > 0; i--) {
            int tag = TAGS[random.nextInt(TAGS.length)];
            long slot = random.nextInt(4) == 0 ? Index.DELETED : Index.slot(tag, 4096L * i);
            heap.put(Index.slotAddress(index, Index.firstEmpty(heap, index, tag)), slot);
            if (slot != Index.DELETED) {
                slots.add(slot);
            }
        }
        return slots;
    }

    private static List<Long> allWithTag(Heap heap, long index, int tag) {
        List<Long> addresses = new ArrayList<>();
        for (long hit = Index.withTag(heap, index, tag, 0);
                hit != 0;
                hit = Index.withTag(heap, index, tag, Index.steps(hit))) {
            assertThat(heap.get(Index.slotAddress(index, Index.position(index, tag, hit))))
                    .isEqualTo(Index.slot(tag, Index.address(hit)));
            addresses.add(Index.address(hit));
        }
        return addresses;
    }
}
