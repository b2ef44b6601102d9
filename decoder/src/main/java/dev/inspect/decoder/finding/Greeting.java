package dev.inspect.decoder.finding;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.packet.Packet;

/** What the first bytes that one side of a connection sends show it to speak. */
enum Greeting {
  UNKNOWN("another protocol"),
  TLS("TLS"),
  HTTP("plain HTTP"),
  HTTP2("HTTP/2 without TLS"),
  SSH("SSH"),
  MAIL("SMTP or FTP"),
  REDIS("Redis"),
  POSTGRES("PostgreSQL"),
  MYSQL("MySQL"),
  NATS("NATS"),
  MQTT("MQTT"),
  /** A header that a load balancer puts before any protocol. */
  PROXY("the PROXY protocol");

  /** How much of a first segment is looked at. */
  private static final int START = 1024;

  final String title;

  Greeting(String title) {
    this.title = title;
  }

  /** The start of a packet's payload, with a character for each byte. */
  static String start(Packet packet) {
    return new String(
        packet.payloadData(),
        packet.payloadOffset(),
        Math.min(packet.payloadLength(), START),
        ISO_8859_1);
  }

  static Greeting ofClient(String start) {
    int line = start.indexOf('\n');
    int version = start.indexOf(" HTTP/1.");
    if (start.startsWith("PRI * HTTP/2")) {
      return HTTP2;
    } else if (version > 0 && version < line) {
      return HTTP;
    } else if (start.startsWith("PROXY ") || start.startsWith("\r\n\r\n\0\r\nQUIT")) {
      return PROXY;
    } else if (start.startsWith("*") && line < 8 && start.startsWith("\r\n$", line - 1)) {
      return REDIS;
    } else if (start.startsWith("\0\0\0\b\4\322\26")
        || (start.startsWith("\0\0") && start.startsWith("\0\3\0\0user\0", 4))) {
      return POSTGRES;
    } else if (start.startsWith("\20")
        && (start.startsWith("\0\4MQTT", 2) || start.startsWith("\0\4MQTT", 3))) {
      return MQTT;
    }
    return start.startsWith("\26\3") && start.startsWith("\1", 5)
        ? TLS
        : start.startsWith("SSH-") ? SSH : UNKNOWN;
  }

  static Greeting ofServer(String start) {
    // Python's server takes what it cannot parse for HTTP/0.9, which has no status line.
    if (start.startsWith("HTTP/1.")
        || start.startsWith("ICY ")
        || start.regionMatches(true, 0, "<!DOCTYPE HTML", 0, 14)
        || start.startsWith("<html>")) {
      return HTTP;
    } else if (start.startsWith("\26\3") || start.startsWith("\25\3")) {
      return TLS;
    } else if (start.startsWith("\0\0")
        && (start.startsWith("\4\0\0\0\0\0", 3) || start.startsWith("\7\0\0\0\0\0", 3))) {
      return HTTP2;
    } else if (start.startsWith("220 ") || start.startsWith("220-")) {
      return MAIL;
    } else if (start.startsWith("\0\0\0\n", 1)
        && start.length() > 5
        && Scan.isDigit(start.charAt(5))) {
      return MYSQL;
    } else if (start.startsWith("-ERR ")
        || start.startsWith("-NOAUTH ")
        || start.startsWith("-DENIED ")) {
      return REDIS;
    }
    return start.startsWith("INFO {") ? NATS : start.startsWith("SSH-") ? SSH : UNKNOWN;
  }
}
