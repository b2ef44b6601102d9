package dev.inspect.decoder.protocol.dns;

import dev.inspect.decoder.message.parse.Scan;
import java.util.List;
import java.util.StringJoiner;

/** The words for DNS's numbers. The common ones are here, so that they load no library. */
final class DnsNames {
  static final String ROOT = ".";

  private static final List<String> RCODES =
      List.of("NOERROR", "FORMERR", "SERVFAIL", "NXDOMAIN", "NOTIMP", "REFUSED");

  private DnsNames() {}

  static String type(int type) {
    return switch (type) {
      case 1 -> "A";
      case 2 -> "NS";
      case 5 -> "CNAME";
      case 6 -> "SOA";
      case 12 -> "PTR";
      case 15 -> "MX";
      case 16 -> "TXT";
      case 28 -> "AAAA";
      case 33 -> "SRV";
      case 41 -> "OPT";
      case 43 -> "DS";
      case 48 -> "DNSKEY";
      case 64 -> "SVCB";
      case 65 -> "HTTPS";
      case 255 -> "ANY";
      case 257 -> "CAA";
      default -> org.xbill.DNS.Type.string(type);
    };
  }

  static String rcode(int code) {
    return code < RCODES.size() ? RCODES.get(code) : org.xbill.DNS.Rcode.string(code);
  }

  static String opcode(int code) {
    return code == 0 ? "QUERY" : org.xbill.DNS.Opcode.string(code);
  }

  static String dclass(int code) {
    return code == 1 ? "IN" : org.xbill.DNS.DClass.string(code);
  }

  /** Not escaped as in zone files, since mDNS names are UTF-8 and often hold spaces. */
  static String readable(byte[] labels) {
    StringJoiner text = new StringJoiner(".").setEmptyValue(ROOT);
    for (int i = 0; labels[i] != 0; i += 1 + labels[i]) {
      text.add(Scan.string(labels, i + 1, i + 1 + labels[i]));
    }
    return text.toString();
  }
}
