package io.mirrormap.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.mirrormap.replication.config.TlsConfig;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;

/** An authority and the key stores 1.p12, 2.p12 and forger.p12, made once for each run, in the build's folder. */
public final class Certificates {
    private static final String PASSWORD = "only-for-tests";
    private static Path keys;

    private Certificates() {}

    public static synchronized TlsConfig showing(String keyStore) {
        if (keys == null) {
            try {
                keys = Files.createTempDirectory(Path.of("target").toAbsolutePath(), "certificates");
                issue();
            } catch (Exception e) {
                throw new AssertionError(e);
            }
        }
        return TlsConfig.builder(keys + "/" + keyStore, keys + "/ca.pem")
                .keyStorePassword(PASSWORD)
                .build();
    }

    /** Host 1 is named by its common name and host 2 by a DNS name. The forger's h2 is signed by nobody. */
    private static void issue() throws Exception {
        generate("ca", "-dname", "CN=authority", "-ext", "bc:c");
        generate("1", "-dname", "CN=h1,O=Test", "-signer", "ca");
        generate("2", "-dname", "CN=second", "-ext", "san=dns:H2", "-signer", "ca");
        generate("forger", "-dname", "CN=h2");
        char[] password = PASSWORD.toCharArray();
        KeyStore all = KeyStore.getInstance(keys.resolve("all.p12").toFile(), password);
        for (String alias : List.of("1", "2", "forger")) {
            KeyStore one = KeyStore.getInstance("PKCS12");
            one.load(null, null);
            one.setKeyEntry(alias, all.getKey(alias, password), password, all.getCertificateChain(alias));
            try (var out = Files.newOutputStream(keys.resolve(alias + ".p12"))) {
                one.store(out, password);
            }
        }
        String encoded =
                Base64.getMimeEncoder().encodeToString(all.getCertificate("ca").getEncoded());
        Files.writeString(
                keys.resolve("ca.pem"), "-----BEGIN CERTIFICATE-----\n" + encoded + "\n-----END CERTIFICATE-----\n");
    }

    private static void generate(String alias, String... options) throws Exception {
        List<String> command = new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/keytool"));
        command.addAll(List.of("-J-XX:TieredStopAtLevel=1", "-genkeypair", "-keyalg", "EC", "-alias", alias));
        command.addAll(List.of("-keystore", keys.resolve("all.p12").toString(), "-storepass", PASSWORD));
        command.addAll(List.of(options));
        Process keytool = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(keytool.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(keytool.waitFor()).as(output).isZero();
    }
}
