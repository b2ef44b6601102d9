package dev.inspect.relay.tunnel;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.FileErrors;
import dev.inspect.capture.PrivateFiles;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PublicKey;
import java.security.SecureRandom;
import java.security.spec.ECGenParameterSpec;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Date;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.cert.jcajce.JcaX509ExtensionUtils;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;

/**
 * Makes a key folder. The CA's own key is never written, so the two certificates that it signs here
 * are the only ones that it will ever vouch for.
 */
public final class KeyMaker {
  private static final Duration LIFE = Duration.ofDays(3653);

  /** The other machine's clock may be behind. */
  private static final Duration CLOCK_SKEW = Duration.ofDays(1);

  private final SecureRandom random = new SecureRandom();
  private final KeyPair authority = newKey();
  private final X500Name issuer =
      new X500Name("CN=inspect tunnel CA " + new BigInteger(48, random).toString(16));

  private KeyMaker() throws GeneralSecurityException {}

  /** Writes all of the files or none, and never replaces one. */
  public static void create(Path folder) throws IOException {
    Map<String, String> files;
    try {
      files = new KeyMaker().files();
    } catch (GeneralSecurityException | OperatorCreationException e) {
      throw new CaptureException("this Java cannot make P-256 keys: install a full runtime", e);
    }
    for (String name : files.keySet()) {
      if (Files.exists(folder.resolve(name), LinkOption.NOFOLLOW_LINKS)) {
        throw new CaptureException(
            folder.resolve(name) + " exists, and keys are never overwritten: choose a new folder");
      }
    }
    PrivateFiles.createFolder(folder);
    write(folder, files);
  }

  private static void write(Path folder, Map<String, String> files) throws IOException {
    List<Path> made = new ArrayList<>();
    for (Map.Entry<String, String> file : files.entrySet()) {
      Path path = folder.resolve(file.getKey());
      try (OutputStream out = PrivateFiles.open(path, StandardOpenOption.CREATE_NEW)) {
        made.add(path);
        out.write(file.getValue().getBytes(US_ASCII));
      } catch (IOException e) {
        for (Path partial : made) {
          Files.deleteIfExists(partial);
        }
        throw e instanceof CaptureException ? e : FileErrors.writing(path, e);
      }
    }
  }

  private Map<String, String> files()
      throws GeneralSecurityException, IOException, OperatorCreationException {
    Map<String, String> files = new LinkedHashMap<>();
    files.put(
        TunnelRole.AUTHORITY_FILE,
        sign(
            certificate(issuer, authority.getPublic(), KeyUsage.keyCertSign)
                .addExtension(Extension.basicConstraints, true, new BasicConstraints(0))));
    for (TunnelRole role : TunnelRole.values()) {
      KeyPair key = newKey();
      // With one purpose each, a stolen agent's key cannot pose as the server, nor the reverse.
      KeyPurposeId purpose =
          role == TunnelRole.SERVER ? KeyPurposeId.id_kp_serverAuth : KeyPurposeId.id_kp_clientAuth;
      X500Name subject = new X500Name("CN=inspect tunnel " + role.title);
      files.put(
          role.certificateFile(),
          sign(
              certificate(subject, key.getPublic(), KeyUsage.digitalSignature)
                  .addExtension(Extension.basicConstraints, true, new BasicConstraints(false))
                  .addExtension(Extension.extendedKeyUsage, false, new ExtendedKeyUsage(purpose))));
      files.put(role.keyFile(), pem("PRIVATE KEY", key.getPrivate().getEncoded()));
    }
    return files;
  }

  private X509v3CertificateBuilder certificate(X500Name subject, PublicKey key, int usage)
      throws GeneralSecurityException, IOException {
    Instant now = Instant.now();
    JcaX509ExtensionUtils ids = new JcaX509ExtensionUtils();
    return new JcaX509v3CertificateBuilder(
            issuer,
            new BigInteger(127, random).setBit(126),
            Date.from(now.minus(CLOCK_SKEW)),
            Date.from(now.plus(LIFE)),
            subject,
            key)
        .addExtension(Extension.keyUsage, true, new KeyUsage(usage))
        .addExtension(Extension.subjectKeyIdentifier, false, ids.createSubjectKeyIdentifier(key))
        .addExtension(
            Extension.authorityKeyIdentifier,
            false,
            ids.createAuthorityKeyIdentifier(authority.getPublic()));
  }

  private String sign(X509v3CertificateBuilder certificate)
      throws IOException, OperatorCreationException {
    JcaContentSignerBuilder signer = new JcaContentSignerBuilder("SHA256withECDSA");
    return pem("CERTIFICATE", certificate.build(signer.build(authority.getPrivate())).getEncoded());
  }

  private static KeyPair newKey() throws GeneralSecurityException {
    KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
    generator.initialize(new ECGenParameterSpec("secp256r1"));
    return generator.generateKeyPair();
  }

  private static String pem(String label, byte[] der) {
    String body = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der);
    return "-----BEGIN " + label + "-----\n" + body + "\n-----END " + label + "-----\n";
  }
}
