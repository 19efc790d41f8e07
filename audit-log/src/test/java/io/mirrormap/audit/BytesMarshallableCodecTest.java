package io.mirrormap.audit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.mirrormap.MapFileException;
import io.mirrormap.MirrorMap;
import io.mirrormap.codec.ByteSink;
import io.mirrormap.codec.ByteSource;
import io.mirrormap.codec.Codec;
import io.mirrormap.codec.Codecs;
import io.mirrormap.codec.DecodeException;
import java.nio.file.Path;
import java.util.HexFormat;
import net.openhft.chronicle.bytes.BytesIn;
import net.openhft.chronicle.bytes.BytesMarshallable;
import net.openhft.chronicle.bytes.BytesOut;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BytesMarshallableCodecTest {
    static class Price implements BytesMarshallable {
        String venue;
        double bid;
        transient int cached;

        Price(String venue, double bid) {
            this.venue = venue;
            this.bid = bid;
        }
    }

    static final class SizedPrice extends Price {
        long size;

        SizedPrice() {
            super("", 0);
        }
    }

    static final class Ticket implements BytesMarshallable {
        long number;

        @Override
        public void writeMarshallable(BytesOut<?> out) {
            out.writeSkip(4);
            out.writeLong(number);
        }

        @Override
        public void readMarshallable(BytesIn<?> in) {
            in.readSkip(4);
            number = in.readLong();
        }
    }

    private final Codec<String> strings = Codecs.of(String.class);
    private final Codec<Price> prices = BytesMarshallableCodec.of(Price.class);

    @Test
    void aClassWrittenForChronicleMapIsStoredAndReadIntoAReusedObject(@TempDir Path folder) {
        Path file = folder.resolve("prices.mirror");
        try (MirrorMap<String, Price> map = MirrorMap.builder(strings, prices).open(file)) {
            map.set("long", new Price("x".repeat(100_000), 2));
            map.set("short", new Price("LXN", 1.5));
            Price reused = new Price("", 0);

            assertThat(map.get("long").venue).hasSize(100_000);
            assertThat(map.getUsing("short", reused))
                    .isSameAs(reused)
                    .extracting("venue", "bid")
                    .containsExactly("LXN", 1.5);
            assertThatIllegalArgumentException().isThrownBy(() -> map.set("k", new SizedPrice()));
        }

        assertThat(prices.shape()).isEqualTo("bytes-marshallable(venue:String,bid:double)");
        assertThatExceptionOfType(MapFileException.class)
                .isThrownBy(() -> MirrorMap.builder(strings, BytesMarshallableCodec.of(SizedPrice.class))
                        .open(file))
                .withMessageContaining("size:long");
    }

    @Test
    void aKeyNeverShowsTheBytesOfAnEarlierValue() {
        Codec<Ticket> tickets =
                BytesMarshallableCodec.of(Ticket.class, "ticket-1").forKeys();
        try (MirrorMap<Ticket, Price> map = MirrorMap.builder(tickets, prices).create()) {
            map.set(new Ticket(), new Price("first", 1));
            map.set(new Ticket(), new Price("second", 2));

            assertThat(map).hasSize(1);
            assertThat(map.get(new Ticket()).venue).isEqualTo("second");
        }
        assertThat(prices.isCanonical()).isFalse();
    }

    @Test
    void bytesThatAreCutShortAreRefused() {
        Codec<Ticket> tickets = BytesMarshallableCodec.of(Ticket.class);

        assertThatExceptionOfType(DecodeException.class)
                .isThrownBy(() -> tickets.decode(new ByteSource().wrap(new byte[64], 0, 7), null));
    }

    @Test
    void storedBytesOutliveAnUpgradeOfChronicle() {
        byte[] stored = HexFormat.of().parseHex("034c584e" + "000000000000f83f");
        ByteSink written = new ByteSink(stored.length);
        prices.encode(new Price("LXN", 1.5), written);

        assertThat(written.array()).isEqualTo(stored);
        assertThat(prices.decode(new ByteSource().wrap(stored, 0, stored.length), null))
                .extracting("venue", "bid")
                .containsExactly("LXN", 1.5);
    }
}
