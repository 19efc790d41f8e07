package io.mirrormap.partition.slot;

import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.ByteSource;
import io.mirrormap.partition.request.Request;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class ReceiptsTest {
    private final Receipts receipts = new Receipts();

    @Test
    void receiptsWithLargeResultsFitInOneMessageAndStillShutOutARetry() {
        byte[] large = new byte[8 << 20];
        LongStream.range(0, 15).forEach(lane -> receipts.record(lane, 1, 0, lane + 1, new byte[1], large));
        ByteSink message = new ByteSink(16);
        receipts.writeAll(0, message);
        assertThat(message.position()).isLessThan(21 << 20);

        Receipts backup = new Receipts();
        backup.replace(0, Receipts.readAll(new ByteSource().wrap(message.array(), 0, message.position())), 1);
        assertThat(LongStream.range(0, 15).mapToObj(lane -> backup.find(lane, 1)))
                .doesNotContainNull()
                .filteredOn(Receipts.Receipt::hasLostItsResult)
                .hasSize(13);
    }

    @Test
    void aReceiptOutlastsEveryRetryAndThenGoes() {
        receipts.record(1, 1, 0, 1, new byte[1], null);
        receipts.tick(Request.MAX_RETRY_NS * 3 / 2);
        assertThat(receipts.find(1, 1)).isNotNull();

        receipts.tick(Request.MAX_RETRY_NS * 3);
        assertThat(receipts.find(1, 1)).isNull();
    }
}
