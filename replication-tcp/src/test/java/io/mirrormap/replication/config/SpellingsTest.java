package io.mirrormap.replication.config;

import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.Acknowledgement;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SpellingsTest extends ClusterFiles {
    private static boolean trapSprung;

    static final class Trap {
        static {
            trapSprung = true;
        }
    }

    @Test
    void taggedPlainAndCodeGiveTheSameCluster() {
        ClusterConfig inCode = ClusterConfig.builder()
                .host("zürich", 2, "zurichAddress")
                .host("oslo", 1, "localhost:7001")
                .map(MapConfig.builder("prices")
                        .entries(10_000)
                        .keyClass("java.lang.String")
                        .valueClass("Long")
                        .mapFileDataDirectory("my data/$hostId")
                        .mapLogDirectory("audit/$hostId")
                        .enableReplicationLogging(true)
                        .build())
                .build();

        assertThat(load(PLAIN)).isEqualTo(load(TAGGED)).isEqualTo(inCode).hasSameHashCodeAs(inCode);
        assertThat(load(TAGGED).toYaml()).isEqualTo(inCode.toYaml());
        assertThat(inCode.map("prices").file(2))
                .isEqualTo(Path.of("my data/2/prices.mirror").toAbsolutePath());
        assertThat(load(PLAIN.replace("10000", "10001"))).isNotEqualTo(inCode);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void everyUnicodeEncodingAndLineEndReadsAlike(String encoding) {
        for (String mark : new String[] {"", "\uFEFF"}) {
            for (String lineEnd : new String[] {"\n", "\r\n", "\r"}) {
                byte[] bytes = (mark + PLAIN.replace("\n", lineEnd)).getBytes(Charset.forName(encoding));
                assertThat(load(bytes, Map.of())).isEqualTo(load(TAGGED));
            }
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            10000          | "10000"
            10000          | 10_000
            10000          | 1e4
            10000          | 010000
            10000          | ${UNSET:-10000}
            true           | yes
            true           | True
            true           | 'ON'
            hostId:        | HOSTID:
            connectUri     | connect_uri
            maps           | Maps
            zürich         | zu\u0308rich
            audit/$hostId  | ./audit//${hostId}
            localhost:7001 | ${UNSET:-LOCALHOST:7001}
            """)
    void anotherSpellingChangesNothing(String clean, String other) {
        String expected = load(PLAIN).toYaml();
        assertThat(load(PLAIN.replace(clean, other)).toYaml()).isEqualTo(expected);
        assertThat(load(TAGGED.replace(clean, other)).toYaml()).isEqualTo(expected);
    }

    @Test
    void noBreakSpacesFromAWebPageAreSpaces() {
        assertThat(load(PLAIN.replace(": ", ":\u00A0").replace("  ", "\u00A0 ")))
                .isEqualTo(load(PLAIN));
    }

    @Test
    void anchorsAndMergeKeysFillInWhatAMapLeavesOut() {
        ClusterConfig config = load("""
                defaults: &defaults {entries: 5, timeToLive: 1m}
                x-strict: &strict {<<: *defaults, acknowledgement: ALL, entries: 6}
                cluster: {a: {hostId: 1, connectUri: a:1}}
                maps:
                  first: {<<: [*strict, *defaults], TimeToLive: 2m}
                  second: *defaults
                  third:
                """);

        assertThat(config.map("first").entries()).isEqualTo(6);
        assertThat(config.map("first").timeToLive()).isEqualTo(Duration.ofMinutes(2));
        assertThat(config.map("first").acknowledgement()).isEqualTo(Acknowledgement.ALL);
        assertThat(config.map("second").entries()).isEqualTo(5);
        assertThat(config.map("third")).isEqualTo(MapConfig.builder("third").build());
    }

    @Test
    void namesStayTextAndTheCanonicalTextLoadsAgain() {
        ClusterConfig config = load("""
                name: 1.10
                cluster:
                  007: {hostId: 7, connectUri: [::1]:7001, bindUri: "[::]:7001"}
                  no:
                    hostId: 8
                    connectUri: [0::1]:7002
                  null: {hostId: 9, retired: yes}
                maps:
                  '<b>"x": $${y} #': {mapFileDataDirectory: "a: b/$${c}"}
                """);

        assertThat(config.name()).isEqualTo("1.10");
        assertThat(config.hosts()).extracting(HostConfig::name).containsExactly("007", "no");
        assertThat(config.host(8).connectUri()).isEqualTo("[::1]:7002");
        assertThat(config.maps().get(0).name()).isEqualTo("<b>\"x\": ${y} #");
        assertThat(load(config.toYaml())).isEqualTo(config);
        assertThat(config.toBuilder().build()).isEqualTo(config);
    }

    @ParameterizedTest
    @CsvSource({"64MiB, 67108864", "64 mib, 67108864", "64M, 67108864", "1.5GB, 1500000000", "512, 512", "7.2, 8"})
    void sizesTakeUnits(String text, long bytes) {
        assertThat(load(withMapLine("maxBytes: " + text)).map("prices").maxBytes())
                .isEqualTo(bytes);
    }

    @ParameterizedTest
    @CsvSource({"5s, PT5S", "250 MS, PT0.25S", "1.5h, PT90M", "7 days, P7D", "50µs, PT0.00005S", "0, PT0S"})
    void durationsTakeUnits(String text, Duration duration) {
        assertThat(load(withMapLine("timeToLive: " + text)).map("prices").timeToLive())
                .isEqualTo(duration);
    }

    @ParameterizedTest
    @ValueSource(strings = {"rw-r-----", "640", "0640"})
    void permissionsAreLettersOrOctal(String text) {
        assertThat(load(withMapLine("filePermissions: " + text)).map("prices").filePermissions())
                .isEqualTo(PosixFilePermissions.fromString("rw-r-----"));
    }

    @Test
    void aVariableIsOnlyEverAValue() {
        ClusterConfig config =
                load(TAGGED.replace("my data/$hostId/", "${DATA:-x}"), Map.of("DATA", "a, entries: 1 ${OTHER}"));

        assertThat(config.map("prices").mapFileDataDirectory()).isEqualTo("a, entries: 1 ${OTHER}");
        assertThat(config.map("prices").entries()).isEqualTo(10_000);
    }

    @Test
    void theEnvironmentOverridesTheFile() {
        String text = withMapLine("acknowledgement: one")
                .replace("Logging: true", "Logging: false")
                .replace("hostId: 1", "hostId: 1\n    consensusUri: localhost:8001");
        Map<String, String> environment = Map.of(
                "MIRRORMAP_ACKNOWLEDGEMENT", "Quorum",
                "MIRRORMAP_QUORUM_SIZE", "2",
                "MIRRORMAP_ACKNOWLEDGEMENT_TIMEOUT", "750ms",
                "MIRRORMAP_REPLICATION_FACTOR", "2",
                "MIRRORMAP_JAVA_OPTS", "-Xmx64m");

        MapConfig map = load(text, environment).map("prices");

        assertThat(map.acknowledgement()).isEqualTo(Acknowledgement.quorum(2));
        assertThat(map.acknowledgementTimeout()).isEqualTo(Duration.ofMillis(750));
        assertThat(map.replicationFactor()).isEqualTo(2);
    }

    @Test
    void aPartitionedMapWaitsForAllUnlessToldOtherwise() {
        MapConfig mirrored = MapConfig.builder("m").build();
        MapConfig.Builder partitioned = mirrored.toBuilder().replicationFactor(2);

        assertThat(mirrored.acknowledgement()).isEqualTo(Acknowledgement.ASYNC);
        assertThat(partitioned.build().acknowledgement()).isEqualTo(Acknowledgement.ALL);
        for (Acknowledgement chosen : new Acknowledgement[] {
            Acknowledgement.quorum(3), Acknowledgement.QUORUM, Acknowledgement.ONE, Acknowledgement.ASYNC
        }) {
            assertThat(partitioned.acknowledgement(chosen).build().acknowledgement())
                    .isEqualTo(chosen);
        }
    }

    @Test
    void passwordsAreKeptExactlyAndNeverPrinted() {
        ClusterConfig config =
                load(PLAIN + "tls: {keyStore: $hostId.p12, keyStorePassword: ' 0$ecret', trustStore: ca}");

        assertThat(config.tls().orElseThrow().keyStorePassword()).isEqualTo(" 0$ecret");
        assertThat(config + " " + config.tls()).doesNotContain("ecret");
    }

    @Test
    void aClassThatTheFileNamesIsNeverInitialised() {
        String name = SpellingsTest.class.getName() + "$Trap";

        assertThat(load(TAGGED.replace("java.lang.Long", name)).map("prices").valueClass())
                .contains(name);
        assertThat(problems(PLAIN.replace("Long", "!!" + name + " {}"))).hasSize(1);
        assertThat(trapSprung).isFalse();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "base: &a {entries: 1}",
                "map: &a {entries: 1}",
                "ttl: &a 5s",
                "x-tls: {}",
                "x-map: &a {entries: 1}",
                "X-Name: n"
            })
    void aPlaceForAnchorsMayBeNamedLikeASection(String line) {
        assertThat(load(line + "\n" + PLAIN)).isEqualTo(load(PLAIN));
    }
}
