package io.mirrormap.replication.transport;

import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.replication.LogLines;
import java.net.InetSocketAddress;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AcceptorTest {
    @ParameterizedTest
    @CsvSource({"0.0.0.0, false, 1", "192.0.2.1, false, 1", "0.0.0.0, true, 0", "127.0.0.1, false, 0", "::1, false, 0"})
    void onlyListeningBeyondLoopbackWithoutTlsIsWarnedOf(String address, boolean secured, int warnings) {
        try (LogLines log = new LogLines()) {
            Acceptor.announce(1, new InetSocketAddress(address, 7001), secured);

            assertThat(log.with("listens on")).hasSize(1);
            assertThat(log.with("WARNING", "without TLS")).hasSize(warnings);
        }
    }
}
