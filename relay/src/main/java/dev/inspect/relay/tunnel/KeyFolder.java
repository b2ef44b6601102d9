package dev.inspect.relay.tunnel;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.FileErrors;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.OpenSsl;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.SSLException;

/** Reads one end's files, and finds now what would otherwise fail in every handshake. */
final class KeyFolder {
  private static final int MAX_FILE = 1 << 20;
  private static final String COPY_AGAIN =
      "copy the files again from one run of inspect tunnel keys";

  private KeyFolder() {}

  /** TLS 1.3 that trusts only the folder's CA. The CA says who a peer is, so names play no part. */
  static SslContext open(Path folder, TunnelRole role) throws CaptureException {
    List<X509Certificate> authorities = certificates(folder.resolve(TunnelRole.AUTHORITY_FILE));
    Path certificateFile = folder.resolve(role.certificateFile());
    List<X509Certificate> chain = certificates(certificateFile);
    X509Certificate last = chain.get(chain.size() - 1);
    if (authorities.stream().noneMatch(authority -> signed(last, authority))) {
      throw new CaptureException(
          certificateFile + " was not signed by " + TunnelRole.AUTHORITY_FILE + ": " + COPY_AGAIN);
    }
    PrivateKey key = key(folder.resolve(role.keyFile()), chain.get(0).getPublicKey());
    SslContextBuilder builder =
        role == TunnelRole.SERVER
            ? SslContextBuilder.forServer(key, chain).clientAuth(ClientAuth.REQUIRE)
            : SslContextBuilder.forClient()
                .keyManager(key, chain)
                .endpointIdentificationAlgorithm(null);
    try {
      return builder
          // BoringSSL is several times faster, and Java's own TLS speaks the same protocol.
          .sslProvider(OpenSsl.isAvailable() ? SslProvider.OPENSSL : SslProvider.JDK)
          .protocols("TLSv1.3")
          .trustManager(authorities)
          .build();
    } catch (SSLException e) {
      throw new CaptureException("TLS cannot use the keys in " + folder + ": " + COPY_AGAIN, e);
    }
  }

  private static List<X509Certificate> certificates(Path file) throws CaptureException {
    List<X509Certificate> certificates = new ArrayList<>();
    try {
      CertificateFactory factory = CertificateFactory.getInstance("X.509");
      for (byte[] block : blocks(file, "CERTIFICATE", COPY_AGAIN)) {
        certificates.add(
            (X509Certificate) factory.generateCertificate(new ByteArrayInputStream(block)));
      }
    } catch (CertificateException e) {
      throw new CaptureException(file + " is damaged: " + COPY_AGAIN, e);
    }
    try {
      certificates.get(0).checkValidity();
    } catch (CertificateException e) {
      throw new CaptureException(
          file + " has expired or is not valid yet: check the clock, or make new keys", e);
    }
    return certificates;
  }

  private static boolean signed(X509Certificate certificate, X509Certificate authority) {
    try {
      certificate.verify(authority.getPublicKey());
      return true;
    } catch (GeneralSecurityException e) {
      return false;
    }
  }

  private static PrivateKey key(Path file, PublicKey certified) throws CaptureException {
    String cure = "copy it again, or convert it to unencrypted PKCS #8 with openssl pkey";
    byte[] der = blocks(file, "PRIVATE KEY", cure).get(0);
    String type = certified.getAlgorithm();
    try {
      PrivateKey key = KeyFactory.getInstance(type).generatePrivate(new PKCS8EncodedKeySpec(der));
      Signature test =
          Signature.getInstance(type.equals("EC") ? "SHA256withECDSA" : "SHA256withRSA");
      test.initSign(key);
      byte[] signature = test.sign();
      test.initVerify(certified);
      if (test.verify(signature)) {
        return key;
      }
    } catch (GeneralSecurityException e) {
      throw new CaptureException(
          file + " is damaged, or not an EC or RSA key for its certificate: " + COPY_AGAIN, e);
    }
    throw new CaptureException(file + " does not belong to its certificate: " + COPY_AGAIN);
  }

  private static List<byte[]> blocks(Path file, String label, String cure) throws CaptureException {
    List<byte[]> blocks;
    try (InputStream in = Files.newInputStream(file)) {
      blocks = Pem.blocks(in.readNBytes(MAX_FILE), label);
    } catch (NoSuchFileException e) {
      throw new CaptureException(
          file + " is missing: make keys with inspect tunnel keys DIR, and copy them here", e);
    } catch (IOException e) {
      throw FileErrors.reading(file, e);
    } catch (IllegalArgumentException e) {
      throw new CaptureException(file + " is damaged: " + COPY_AGAIN, e);
    }
    if (blocks.isEmpty()) {
      throw new CaptureException(file + " has no BEGIN " + label + " line: " + cure);
    }
    return blocks;
  }
}
