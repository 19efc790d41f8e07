package io.mirrormap.cli.demo;

import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.cli.Cli;
import java.util.List;
import org.junit.jupiter.api.Test;

class DemoTest {
    @Test
    void aPartitionedMapKeepsEveryKeyThroughAKillAndAJoin() {
        assertThat(Cli.run("demo", "--partitioned").succeeded())
                .containsPattern("2 +paris +down +voter +0 +0")
                .contains("host 4 (sydney) has joined", "50,000 of 50,000 keys are intact.");
    }

    @Test
    void hostsConvergeAndNoProcessIsLeft() {
        List<ProcessHandle> before = ProcessHandle.current().children().toList();

        String story = Cli.run("demo").succeeded();

        assertThat(story)
                .containsPattern("EUR/USD +LXN 1.16341 +LXN 1.16341 +TKY 1.16352")
                .containsPattern("EUR/USD( +TKY 1.16352){3}")
                .containsPattern("GBP/USD( +-){3}")
                .contains("{\"venue\":\"TKY\",\"price\":151.204}", "The three maps are equal: 10,002 entries each.")
                .doesNotContain("WARN");
        assertThat(ProcessHandle.current().children()).isSubsetOf(before);
    }
}
