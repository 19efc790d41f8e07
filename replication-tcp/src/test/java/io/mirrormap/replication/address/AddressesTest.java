package io.mirrormap.replication.address;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.UnknownHostException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AddressesTest {
    @ParameterizedTest
    @CsvSource({
        "LocalHost:07001, localhost:7001",
        "tcp://db.example:1/, db.example:1",
        "[0:0:0:0:0:0:0:1]:7001, [::1]:7001",
        "[::]:7001, [::]:7001",
        "[2001:DB8:0:0:0:0:0:0]:1, [2001:db8::]:1",
        "[1:0:0:2:0:0:0:3]:1, [1:0:0:2::3]:1",
        "[fe80::1%eth0]:1, [fe80::1%eth0]:1",
        "parisAddress, parisAddress"
    })
    void anAddressHasOneSpelling(String written, String canonical) {
        assertThat(Addresses.canonical(written)).isEqualTo(canonical);
    }

    @ParameterizedTest
    @CsvSource({"127.0.0.1:1, true", "[::1]:1, true", "localhost:1, false", "999.1.1.1:1, false", "alias, false"})
    void onlyNumbersAreResolvedWithoutALookUp(String uri, boolean literal) {
        assertThat(Addresses.isLiteral(uri)).isEqualTo(literal);
    }

    @Test
    void anAliasIsLookedUpAfreshEachTime() throws Exception {
        String alias = "addressesTestAlias";
        assertThatThrownBy(() -> Addresses.resolve(alias))
                .isInstanceOf(UnknownHostException.class)
                .hasMessageContaining("set the system property or environment variable " + alias);
        try {
            System.setProperty(alias, "127.0.0.1:7001");
            assertThat(Addresses.resolve(alias).getPort()).isEqualTo(7001);
            System.setProperty(alias, "nonsense");
            assertThatThrownBy(() -> Addresses.resolve(alias)).hasMessageContaining("stands for \"nonsense\"");
        } finally {
            System.clearProperty(alias);
        }
    }
}
