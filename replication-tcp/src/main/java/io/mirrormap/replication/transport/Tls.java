package io.mirrormap.replication.transport;

import io.mirrormap.MirrorMapException;
import io.mirrormap.replication.config.HostConfig;
import io.mirrormap.replication.config.TlsConfig;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import javax.naming.InvalidNameException;
import javax.naming.ldap.LdapName;
import javax.naming.ldap.Rdn;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;

/** One host's key and the certificates that it trusts. */
public final class Tls {
    private static final String PROTOCOL = "TLSv1.3";
    private static final Integer DNS_NAME = 2;

    private final Path keyStorePath;
    private final X509Certificate certificate;
    private final KeyManager keyManager;
    private final TrustManager trustManager;
    private final SSLContext context;

    private Tls(TlsConfig config, int hostId) throws GeneralSecurityException, IOException {
        keyStorePath = config.keyStore(hostId);
        KeyStore keys = open("keyStore", keyStorePath, config.keyStorePassword());
        certificate = onlyKey(keys);
        KeyManagerFactory keyManagers = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        keyManagers.init(keys, config.keyStorePassword().toCharArray());
        keyManager = keyManagers.getKeyManagers()[0];

        TrustManagerFactory trustManagers = TrustManagerFactory.getInstance("PKIX");
        trustManagers.init(open("trustStore", config.trustStore(hostId), config.trustStorePassword()));
        trustManager = trustManagers.getTrustManagers()[0];
        if (((X509TrustManager) trustManager).getAcceptedIssuers().length == 0) {
            throw new MirrorMapException("the trustStore " + config.trustStore(hostId)
                    + " shows no certificate; add your authority's, or set trustStorePassword");
        }
        context = SSLContext.getInstance(PROTOCOL);
        context.init(new KeyManager[] {keyManager}, new TrustManager[] {trustManager}, null);
    }

    /**
     * Reads that host's stores.
     *
     * @throws MirrorMapException naming the file and the cure
     */
    public static Tls load(TlsConfig config, int hostId) {
        try {
            return new Tls(config, hostId);
        } catch (GeneralSecurityException | IOException e) {
            throw new MirrorMapException(
                    "cannot use the keyStore " + config.keyStore(hostId) + " for TLS: " + e.getMessage()
                            + "; its key must have the store's password",
                    e);
        }
    }

    /** Shows this host's certificate. */
    public KeyManager keyManager() {
        return keyManager;
    }

    /** Checks another host's certificate chain. */
    public TrustManager trustManager() {
        return trustManager;
    }

    /** Fails at start-up, and not at every peer, if the certificate is another host's or out of date. */
    public void requireIdentity(HostConfig host) {
        try {
            Set<String> names = namesOf(certificate);
            if (!names.contains(host.certificateName().toLowerCase(Locale.ROOT))) {
                throw new MirrorMapException("the certificate in " + keyStorePath + " is for " + names + ", but host "
                        + host.hostId() + " needs one for \"" + host.certificateName()
                        + "\"; use that host's keyStore, or set its certificateName");
            }
            certificate.checkValidity();
        } catch (GeneralSecurityException | IOException e) {
            throw new MirrorMapException(
                    "the certificate in " + keyStorePath + " is not valid (" + e.getMessage() + "); renew it", e);
        }
    }

    SSLEngine newEngine(boolean dialling) {
        // No peer name is given, so no session is resumed and every connection shows its certificate.
        SSLEngine engine = context.createSSLEngine();
        engine.setUseClientMode(dialling);
        engine.setEnabledProtocols(new String[] {PROTOCOL});
        engine.setNeedClientAuth(true);
        return engine;
    }

    /** Gives the common names and DNS names, in lower case. A wildcard is only text, so it matches no host. */
    public static Set<String> namesOf(X509Certificate certificate) throws SSLPeerUnverifiedException {
        Set<String> names = new TreeSet<>();
        try {
            for (Rdn part : new LdapName(certificate.getSubjectX500Principal().getName()).getRdns()) {
                if (part.getType().equalsIgnoreCase("CN") && part.getValue() instanceof String name) {
                    names.add(name.toLowerCase(Locale.ROOT));
                }
            }
            Collection<List<?>> alternatives = certificate.getSubjectAlternativeNames();
            for (List<?> alternative : alternatives == null ? List.<List<?>>of() : alternatives) {
                if (DNS_NAME.equals(alternative.get(0)) && alternative.get(1) instanceof String name) {
                    names.add(name.toLowerCase(Locale.ROOT));
                }
            }
        } catch (InvalidNameException | CertificateParsingException e) {
            throw new SSLPeerUnverifiedException("the certificate's names cannot be read: " + e.getMessage());
        }
        return names;
    }

    private X509Certificate onlyKey(KeyStore keys) throws GeneralSecurityException {
        List<String> aliases = Collections.list(keys.aliases());
        Set<String> withKey = new TreeSet<>();
        for (String alias : aliases) {
            if (keys.entryInstanceOf(alias, KeyStore.PrivateKeyEntry.class)) {
                withKey.add(alias);
            }
        }
        if (withKey.size() != 1) {
            throw new MirrorMapException("the keyStore " + keyStorePath + " holds " + withKey.size()
                    + " private keys; give each host a PKCS #12 file with its one key and certificate chain");
        }
        return (X509Certificate) keys.getCertificate(withKey.iterator().next());
    }

    private static KeyStore open(String key, Path file, String password) {
        try {
            byte[] bytes = Files.readAllBytes(file);
            // The JDK's PKCS #12 store reads JKS too.
            KeyStore store = KeyStore.getInstance("PKCS12");
            if (new String(bytes, StandardCharsets.ISO_8859_1).contains("-----BEGIN ")) {
                store.load(null, null);
                for (Certificate trusted :
                        CertificateFactory.getInstance("X.509").generateCertificates(new ByteArrayInputStream(bytes))) {
                    store.setCertificateEntry("certificate-" + store.size(), trusted);
                }
            } else {
                store.load(new ByteArrayInputStream(bytes), password.toCharArray());
            }
            return store;
        } catch (NoSuchFileException e) {
            throw new MirrorMapException("the " + key + " " + file + " does not exist; check the tls section", e);
        } catch (GeneralSecurityException | IOException e) {
            throw new MirrorMapException(
                    "cannot read the " + key + " " + file + " (" + e.getMessage() + "); check " + key
                            + "Password, and that the file is PKCS #12 or JKS",
                    e);
        }
    }
}
