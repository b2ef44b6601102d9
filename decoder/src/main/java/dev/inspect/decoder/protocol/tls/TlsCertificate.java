package dev.inspect.decoder.protocol.tls;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Message;
import java.io.ByteArrayInputStream;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import javax.security.auth.x500.X500Principal;

/** What the first certificate of a chain says (RFC 8446, section 4.4.2). Nothing is verified. */
final class TlsCertificate {
  private static final int DNS_NAME = 2;
  private static final int URI = 6;
  private static final int IP_ADDRESS = 7;

  /** How many names the summary has room for. */
  private static final int NAMES_SHOWN = 3;

  private static final Map<String, String> KEYWORDS =
      Map.of("1.2.840.113549.1.9.1", "emailAddress");

  private TlsCertificate() {}

  static Message read(ByteReader in, boolean tls13) throws Malformed {
    in.skip(tls13 ? in.u8() : 0);
    if (u24(in) == 0) {
      return new Message(Tls.NAME, "certificate", "no certificate");
    }
    int length = u24(in);
    ByteArrayInputStream der = new ByteArrayInputStream(in.data(), in.skip(length), length);
    try {
      // The JDK also takes PEM and BER, whose nesting it does not bound.
      if (length > 4
          && Wire.u16(in.data(), in.position() - length) >> 2 == 0x3080 >> 2
          && in.data()[in.position() - length + 1] != (byte) 0x80) {
        return describe(
            (X509Certificate) CertificateFactory.getInstance("X.509").generateCertificate(der));
      }
    } catch (CertificateException | RuntimeException e) {
      // Hostile DER makes the JDK throw either.
      return unreadable();
    }
    return unreadable();
  }

  private static Message unreadable() {
    return new Message(Tls.NAME, "certificate", "certificate").note("not readable as X.509");
  }

  private static int u24(ByteReader in) throws Malformed {
    return in.u8() << 16 | in.u16();
  }

  private static Message describe(X509Certificate certificate) throws CertificateException {
    List<String> names = new ArrayList<>();
    Collection<List<?>> alternatives = certificate.getSubjectAlternativeNames();
    for (List<?> name : alternatives == null ? List.<List<?>>of() : alternatives) {
      if (List.of(DNS_NAME, URI, IP_ADDRESS).contains(name.get(0))) {
        names.add(String.valueOf(name.get(1)));
      }
    }
    String subject = certificate.getSubjectX500Principal().getName(X500Principal.RFC2253, KEYWORDS);
    String issuer = certificate.getIssuerX500Principal().getName(X500Principal.RFC2253, KEYWORDS);
    String from = certificate.getNotBefore().toInstant().toString();
    String until = certificate.getNotAfter().toInstant().toString();
    int more = names.size() - NAMES_SHOWN;
    String summary =
        "certificate for "
            + (names.isEmpty()
                ? subject
                : String.join(" ", more > 0 ? names.subList(0, NAMES_SHOWN) : names))
            + (more > 0 ? " and " + more + " more" : "")
            + (issuer.equals(subject) ? ", self-signed" : ", issued by " + issuer)
            + ", valid "
            + from.substring(0, from.indexOf('T'))
            + " to "
            + until.substring(0, until.indexOf('T'));
    return new Message(Tls.NAME, "certificate", summary)
        .with(Tls.SUBJECT, subject)
        .with(Tls.NAMES, names)
        .with(Tls.ISSUER, issuer)
        .with(Tls.NOT_BEFORE, from)
        .with(Tls.NOT_AFTER, until)
        .details(
            () ->
                more > 0
                    ? List.of("subject: " + subject, "names: " + String.join(" ", names))
                    : List.of("subject: " + subject));
  }
}
