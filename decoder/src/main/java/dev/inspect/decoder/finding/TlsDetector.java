package dev.inspect.decoder.finding;

import static java.util.Objects.requireNonNull;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Segment;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.packet.Packet;
import org.jspecify.annotations.Nullable;

/**
 * {@code tls_failed}: a fatal alert, or an end to the connection in answer to the client's hello.
 */
final class TlsDetector extends Detector {
  private static final int RECORD_HEADER = 5;
  private static final int APPLICATION_DATA = 23;

  /** A TLS 1.3 alert passes for data: two bytes, their true type and a tag. Java pads it. */
  private static final int HIDDEN_ALERT = 19;

  private static final int PADDED_ALERT = 35;

  private final Flow flow;
  private final ConnectionFacts connection;
  private String name = "";
  private long helloPacket;
  private long serverBytesAtHello;
  private boolean hidesAlerts;
  private boolean clientFinished;
  private boolean clientClosing;
  private @Nullable Finding finding;

  /** Whether the finding rests on a record's size alone. */
  private boolean guessed;

  private String clientCertificate = "";
  private String serverCertificate = "";

  TlsDetector(Flow flow, ConnectionFacts connection) {
    this.flow = flow;
    this.connection = connection;
  }

  void message(Side from, long time, Message message) {
    switch (requireNonNull(message.kind())) {
      case "client_hello" -> {
        name = MessageEvidence.text(message, "sni");
        helloPacket = flow.lastPacket();
        serverBytesAtHello = flow.bytes(Side.SERVER);
        hidesAlerts = false;
      }
      case "server_hello" ->
          hidesAlerts = MessageEvidence.text(message, "version").equals("TLS 1.3");
      case "certificate" -> {
        if (from == Side.CLIENT) {
          clientCertificate = CertificateFacts.describe(message, from, "", time);
        } else {
          serverCertificate = CertificateFacts.describe(message, from, name, time);
        }
      }
      case "alert" -> {
        String alert = MessageEvidence.text(message, "description");
        // An alert that can be read leaves nothing to guess.
        hidesAlerts &= alert.isEmpty();
        if (guessed && !alert.isEmpty()) {
          // Its key came after its packet.
          finding = null;
          guessed = false;
        }
        if (message.failed() && finding == null) {
          finding = alert(from, alert);
        }
      }
      default -> {}
    }
  }

  /**
   * The client's first encrypted record is its Finished, and longer than an alert. The server's
   * next is a ticket or a reply.
   */
  @Override
  void segment(Segment segment) {
    if (!hidesAlerts || finding != null || segment.kind() != Segment.Kind.NEW) {
      return;
    }
    int size = firstEncrypted(segment.packet());
    boolean alert = size == HIDDEN_ALERT || size == PADDED_ALERT;
    if (segment.from() == Side.CLIENT) {
      finding = alert && !clientFinished ? hiddenAlert(Side.CLIENT) : null;
      clientFinished |= size > 0;
      clientClosing |= segment.has(Packet.FIN) || BenignResets.endsInAlert(segment.packet());
    } else if (clientFinished && segment.length() > 0) {
      finding =
          size == HIDDEN_ALERT
                  && !clientClosing
                  && flow.timers().now() - connection.lastClientDataAt < SECOND
              ? hiddenAlert(Side.SERVER)
              : null;
      hidesAlerts = false;
    }
  }

  /** The size of the first record of data in a segment that starts with a record, or 0. */
  private static int firstEncrypted(Packet packet) {
    byte[] data = packet.payloadData();
    int end = packet.payloadOffset() + packet.payloadLength();
    for (int at = packet.payloadOffset();
        at + RECORD_HEADER <= end && data[at + 1] == 3;
        at += RECORD_HEADER + Wire.u16(data, at + 3)) {
      if (data[at] == APPLICATION_DATA) {
        return Wire.u16(data, at + 3);
      }
    }
    return 0;
  }

  /** A server that speaks for the first time after the hello has not answered it by closing. */
  private boolean closedOnHello() {
    return helloPacket != 0
        && flow.closedBy() == Side.SERVER
        && connection.closePacket > helloPacket
        && flow.bytes(Side.SERVER) == serverBytesAtHello;
  }

  @Override
  long since() {
    return finding != null || closedOnHello() ? ALREADY : NEVER;
  }

  @Override
  Finding explain(long now) {
    if (finding != null) {
      return finding;
    }
    return Finding.of(
            Code.TLS_FAILED,
            "In answer to the ClientHello"
                + forName()
                + " "
                + cite(helloPacket)
                + " the server "
                + connection.closed()
                + ": it does not serve that name or does not speak TLS on this port"
                + (connection.closedByReset
                    ? ", or a firewall that reads the name reset it."
                    : "."),
            helloPacket,
            connection.closePacket)
        .sees(
            Side.CLIENT,
            connection.closedByReset ? RESET_BY_PEER : "\"unexpected EOF\" in the handshake")
        .check("whether the server's log shows the connection");
  }

  private String forName() {
    return name.isEmpty() ? "" : " for " + quote(name);
  }

  /** What the alert's sender was shown, after a space. */
  private String certificateSeenBy(Side from) {
    String facts = from == Side.CLIENT ? serverCertificate : clientCertificate;
    return facts.isEmpty() ? "" : " " + facts;
  }

  private Finding hiddenAlert(Side from) {
    guessed = true;
    long packet = flow.lastPacket();
    if (from == Side.CLIENT) {
      return Finding.of(
              Code.TLS_FAILED,
              "The client sent an encrypted alert "
                  + cite(packet)
                  + " in place of finishing the handshake"
                  + forName()
                  + ": it has most likely refused the server's certificate."
                  + certificateSeenBy(from),
              packet)
          .sees(Side.CLIENT, "\"certificate verify failed\"")
          .check("the certificate's issuer, names and dates");
    }
    return Finding.of(
            Code.TLS_FAILED,
            "The server sent an encrypted alert "
                + cite(packet)
                + " as soon as the client had finished the handshake"
                + forName()
                + ": it wants a client certificate that it can accept, or its program closed at once.",
            packet)
        .sees(Side.CLIENT, "\"certificate required\" or \"unexpected EOF\"")
        .check("the client's certificate");
  }

  private Finding alert(Side from, String alert) {
    String other = from.other().word();
    boolean aboutCertificate = alert.equals("unknown_ca") || alert.contains("certificate");
    Advice advice =
        switch (alert) {
          case "unknown_ca" ->
              new Advice(
                  "it does not trust the issuer of the " + other + "'s certificate",
                  "the "
                      + from.word()
                      + "'s trusted roots, and that the "
                      + other
                      + " sends its whole chain");
          case "certificate_expired" ->
              new Advice(
                  "the " + other + "'s certificate is out of date",
                  "the certificate's dates, and the " + from.word() + "'s clock");
          case "bad_certificate",
              "certificate_unknown",
              "unsupported_certificate",
              "certificate_revoked" ->
              new Advice(
                  "it refuses the " + other + "'s certificate",
                  "the certificate's issuer, names and dates");
          case "certificate_required" ->
              new Advice("it wants a client certificate", "that the client is given one");
          case "protocol_version" ->
              new Advice(
                  "the two have no version of TLS in common",
                  "the lowest and highest version of each");
          case "handshake_failure", "insufficient_security" ->
              new Advice(
                  "the two have no cipher or key type in common, or the server wants a client certificate or another name",
                  "the " + from.word() + "'s log");
          case "unrecognized_name" ->
              new Advice(
                  "it has no certificate for that name", "the name that the client asks for");
          case "no_application_protocol" ->
              new Advice("the two have no application protocol in common", "the ALPN list of each");
          case "bad_record_mac", "decrypt_error" ->
              new Advice(
                  "a record or a signature did not verify",
                  "the keys, and anything that alters the bytes between them");
          default -> new Advice("it will not go on", "the " + from.word() + "'s log");
        };
    long packet = flow.lastPacket();
    return Finding.of(
            Code.TLS_FAILED,
            "The "
                + from.word()
                + " sent the fatal alert "
                + alert
                + " "
                + cite(packet)
                + forName()
                + ": "
                + advice.cause
                + "."
                + (aboutCertificate ? certificateSeenBy(from) : ""),
            packet)
        .sees(
            Side.CLIENT,
            from == Side.SERVER
                ? "\"alert " + alert.replace('_', ' ') + "\""
                : aboutCertificate ? "\"certificate verify failed\"" : "a failed handshake")
        .check(advice.check);
  }

  private record Advice(String cause, String check) {}
}
