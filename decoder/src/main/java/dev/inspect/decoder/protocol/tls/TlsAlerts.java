package dev.inspect.decoder.protocol.tls;

import dev.inspect.decoder.message.parse.Message;

/** What alerts say (RFC 8446, section 6). */
public final class TlsAlerts {
  private TlsAlerts() {}

  static Message hiddenAlert() {
    return new Message(Tls.NAME, "alert", "encrypted alert").flag(Tls.ENCRYPTED, true);
  }

  public static Message alert(int level, int code) {
    String severity = level == 1 ? "warning" : "fatal";
    return new Message(Tls.NAME, "alert", severity + " alert " + alertName(code))
        .with(Tls.LEVEL, severity)
        .with(Tls.CODE, code)
        .with(Tls.DESCRIPTION, alertName(code))
        .failed(level != 1);
  }

  private static String alertName(int code) {
    return switch (code) {
      case 0 -> "close_notify";
      case 10 -> "unexpected_message";
      case 20 -> "bad_record_mac";
      case 22 -> "record_overflow";
      case 40 -> "handshake_failure";
      case 42 -> "bad_certificate";
      case 43 -> "unsupported_certificate";
      case 44 -> "certificate_revoked";
      case 45 -> "certificate_expired";
      case 46 -> "certificate_unknown";
      case 47 -> "illegal_parameter";
      case 48 -> "unknown_ca";
      case 49 -> "access_denied";
      case 50 -> "decode_error";
      case 51 -> "decrypt_error";
      case 70 -> "protocol_version";
      case 71 -> "insufficient_security";
      case 80 -> "internal_error";
      case 86 -> "inappropriate_fallback";
      case 90 -> "user_canceled";
      case 100 -> "no_renegotiation";
      case 109 -> "missing_extension";
      case 110 -> "unsupported_extension";
      case 112 -> "unrecognized_name";
      case 113 -> "bad_certificate_status_response";
      case 115 -> "unknown_psk_identity";
      case 116 -> "certificate_required";
      case 120 -> "no_application_protocol";
      default -> String.valueOf(code);
    };
  }
}
