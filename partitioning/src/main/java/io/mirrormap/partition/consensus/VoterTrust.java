package io.mirrormap.partition.consensus;

import io.mirrormap.replication.transport.Tls;
import java.net.Socket;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.Set;
import java.util.function.Predicate;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.X509ExtendedTrustManager;
import javax.net.ssl.X509TrustManager;

/**
 * Admits to Ratis the trusted certificates that name a voting host. A host's certificate gives its name and need not
 * give its address, which is what gRPC would compare; and gRPC would let any trusted certificate connect.
 */
final class VoterTrust extends X509ExtendedTrustManager {
    private final X509TrustManager authority;
    private final Predicate<String> namesVoter;

    VoterTrust(X509TrustManager authority, Predicate<String> namesVoter) {
        this.authority = authority;
        this.namesVoter = namesVoter;
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String authType) throws CertificateException {
        authority.checkClientTrusted(chain, authType);
        requireVoter(chain[0]);
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String authType) throws CertificateException {
        authority.checkServerTrusted(chain, authType);
        requireVoter(chain[0]);
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String authType, Socket socket)
            throws CertificateException {
        checkClientTrusted(chain, authType);
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String authType, Socket socket)
            throws CertificateException {
        checkServerTrusted(chain, authType);
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String authType, SSLEngine engine)
            throws CertificateException {
        checkClientTrusted(chain, authType);
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String authType, SSLEngine engine)
            throws CertificateException {
        checkServerTrusted(chain, authType);
    }

    @Override
    public X509Certificate[] getAcceptedIssuers() {
        return authority.getAcceptedIssuers();
    }

    private void requireVoter(X509Certificate certificate) throws CertificateException {
        try {
            Set<String> names = Tls.namesOf(certificate);
            if (names.stream().noneMatch(namesVoter)) {
                throw new CertificateException("the certificate of " + names + " names no host with a consensusUri");
            }
        } catch (SSLPeerUnverifiedException e) {
            throw new CertificateException(e);
        }
    }
}
