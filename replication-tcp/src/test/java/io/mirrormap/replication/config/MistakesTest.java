package io.mirrormap.replication.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MistakesTest extends ClusterFiles {
    @Test
    void everyMistakeIsReportedAtOnceWithItsLineAndCure() {
        String text = PLAIN.replace("hostId: 2", "hostId: 1")
                .replace("zurichAddress", "127.0.0.1:7001")
                .replace("entries", "entires")
                .replace("true", "perhaps");

        assertThat(problems(text))
                .containsExactly(
                        "cluster.yaml:6: host \"zürich\" has hostId 1, which \"oslo\" already uses (line 3); give each"
                                + " host its own id",
                        "cluster.yaml:7: host \"zürich\" has connectUri 127.0.0.1:7001, which \"oslo\" already uses"
                                + " (line 4); give each host its own address",
                        "cluster.yaml:10: map \"prices\" has the unknown key \"entires\"; the nearest valid key is"
                                + " entries",
                        "cluster.yaml:15: map \"prices\": enableReplicationLogging \"perhaps\" is neither true nor"
                                + " false; write one of those");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            hostId: 2       | hostId: 256        | 6  | use 1 to 255
            hostId: 2       | hostID_: 2.5       | 6  | is not a whole number
            hostId: 2       | hostIdd: 2         | 6  | nearest valid key is hostId
            hostId: 2       | spare: no          | 5  | has no hostId
            hostId: 2       | hostId:            | 6  | has no value
            hostId: 2       | hostId: [2]        | 6  | takes one value
            zürich          | oslo               | 5  | twice (also line 2)
            localhost:7001  | 10.0.0.1           | 4  | write host:port
            localhost:7001  | localhost:70001    | 4  | from 1 to 65535
            localhost:7001  | "::1:7001"         | 4  | [::1]:port
            10000           | 10,000             | 10 | is not a whole number
            10000           | 10.000             | 10 | thousands separator
            10000           | -1                 | 10 | 0 or more
            10000           | ${UNSET}           | 10 | UNSET is not set
            10000           | ${UNSET-1}         | 10 | ${NAME:-default}
            prices          | ../prices          | 9  | could leave its folder
            prices          | ".."               | 9  | could leave its folder
            prices          | "a\\eb"            | 9  | "a\\u001bb" holds a control character
            my data         | $HOME              | 13 | ${HOME}
            my data         | ~                  | 13 | ${HOME}
            my data         | “data              | 13 | typographic quotes
            maps:           | mpas:              | 8  | nearest valid key is maps
            mapLogDirectory: audit/$hostId | # gone | 9 | has no mapLogDirectory
            """)
    void aMistakeGetsOneProblem(String clean, String wrong, int line, String cure) {
        assertThat(problems(PLAIN.replace(clean, wrong)))
                .singleElement()
                .asString()
                .startsWith("cluster.yaml:" + line + ": ")
                .contains(cure);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            Entries: 1               | twice (also line 10)
            timeToLive: 5            | give it a unit
            timeToLive: 1e99d        | out of range
            maxBytes: 5 furlongs     | is not a size
            acknowledgement: most    | async, one, quorum, all
            logRetentionAge: 6M      | months or minutes
            quorumSize: 2            | add acknowledgement: quorum
            maxEntries: !ENV 5       | ${NAME} for an environment variable
            quorumSize: 3            | only 2 hosts hold each key
            replicationFactor: 3     | only 2 hosts can hold slots
            replicationFactor: 2     | no host has a consensusUri
            filePermissions: 400     | lets the owner read and write
            """)
    void aBadMapSettingNamesItsLine(String line, String cure) {
        assertThat(problems(withMapLine(line)))
                .anySatisfy(problem ->
                        assertThat(problem).startsWith("cluster.yaml:16: ").contains(cure));
    }

    @Test
    void aThousandsCommaInFlowStyleIsNotReadAsASmallerNumber() {
        assertThat(problems(TAGGED.replace("10000", "10,000")))
                .singleElement()
                .asString()
                .contains("a comma ends a value");
    }

    @Test
    void badOverridesNameTheirVariable() {
        assertThat(problems(PLAIN, Map.of("MIRRORMAP_ACKNOWLEDGMENT", "all", "MIRRORMAP_QUORUM_SIZE", "x")))
                .satisfiesExactly(
                        typo -> assertThat(typo).contains("did you mean MIRRORMAP_ACKNOWLEDGEMENT?"),
                        value -> assertThat(value).contains("MIRRORMAP_QUORUM_SIZE", "not a whole number"));
    }

    @Test
    void aFileThatIsNoClusterFileIsRefusedWithTheReason() {
        assertThat(problems("").get(0)).contains("needs the keys cluster and maps");
        assertThat(problems(PLAIN.replace("    hostId: 2", "\thostId: 2")).get(0))
                .contains(":6: ", "tabs");
        assertThat(problems(PLAIN + "---\n" + PLAIN).get(0)).contains(":16: ", "another document");
        assertThat(problems(PLAIN + "\u0007").get(0)).contains(":16: ", "U+0007");
        assertThatThrownBy(() -> load(PLAIN.getBytes(StandardCharsets.ISO_8859_1), Map.of()))
                .hasMessageEndingWith(":5: the text is not UTF-8; save the file as UTF-8");
        assertThatThrownBy(() -> ClusterConfig.load(folder.resolve("absent.yaml")))
                .hasMessageContaining("no such file");
    }

    @Test
    void aFilePastTheLimitsIsRefused() {
        StringBuilder laughs = new StringBuilder("x-0: &a0 {entries: 1}\n");
        for (int i = 1; i <= 50; i++) {
            laughs.append("x-%d: &a%d {<<: [%s]}\n".formatted(i, i, ("*a" + (i - 1) + ",").repeat(9)));
        }

        assertThat(problems("#".repeat(FileText.MAX_BYTES + 1)).get(0)).contains("over 1 MiB");
        assertThat(problems("a: " + "[".repeat(10_000)).get(0)).contains("may nest 20 levels");
        assertThat(problems("x-a: &a {}\nx-b: [" + "*a,".repeat(501) + "]").get(0))
                .contains("500 aliases");
        assertThat(problems("maps: &m {<<: *m}").get(0)).contains("refers to itself");
        assertThat(load(laughs + withMapLine("<<: *a50"))).isEqualTo(load(PLAIN));
    }

    @Test
    void codeIsHeldToTheSameRules() {
        ClusterConfig.Builder twins =
                ClusterConfig.builder().host("a", 1, "a:1").host("b", 1, "a:1");

        assertThatThrownBy(twins::build).hasMessageContainingAll("its own id", "its own address", "there is no map");
        assertThatThrownBy(() -> MapConfig.builder("../x")).isInstanceOf(ConfigException.class);
        assertThatThrownBy(() -> MapConfig.builder("x").timeToLive(Duration.ofSeconds(-1)))
                .hasMessageStartingWith("timeToLive \"-1s\" is out of range");
        assertThatThrownBy(() -> load(PLAIN).host(3)).hasMessageContaining("1 (oslo), 2 (zürich)");
        assertThatThrownBy(() -> load(PLAIN).map("price")).hasMessageContaining("\"prices\"");
    }

    @Test
    void aMangledFileLoadsOrIsRefusedButNeverCrashes() {
        Random random = new Random(1);
        String noise = "{}[],:&*!<$#\"'-? \n\t0é%|>";
        for (int i = 0; i < 600; i++) {
            StringBuilder text = new StringBuilder(i % 2 == 0 ? PLAIN : TAGGED);
            for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
                int at = random.nextInt(text.length());
                text.replace(at, at + random.nextInt(3), "" + noise.charAt(random.nextInt(noise.length())));
            }
            ClusterConfig config;
            try {
                config = load(text.toString());
            } catch (ConfigException e) {
                assertThat(e.problems()).isNotEmpty().allMatch(problem -> problem.contains("cluster.yaml"));
                continue;
            }
            assertThat(load(config.toYaml())).isEqualTo(config);
        }
    }

    @Test
    void aPasswordThatYamlTakesForATagIsNeitherDroppedNorShown() {
        assertThat(problems(PLAIN + "tls:\n  keyStore: a\n  trustStore: b\n  keyStorePassword: !hunter2\n"))
                .singleElement()
                .asString()
                .contains("quote a value that starts with !")
                .doesNotContain("hunter2");
    }

    @Test
    void anAnchorDoesNotHideAMisspeltSection() {
        assertThat(problems(PLAIN + "tsl: &secure {keyStore: a, trustStore: b}\n"))
                .singleElement()
                .asString()
                .contains("nearest valid key is tls");
    }

    @Test
    void aPartitionedMapCannotGoOnAfterATimeout() {
        assertThat(problems(withMapLine("replicationFactor: 2\n    onTimeout: continue")))
                .anyMatch(problem -> problem.contains("has no result to go on with"));
    }
}
