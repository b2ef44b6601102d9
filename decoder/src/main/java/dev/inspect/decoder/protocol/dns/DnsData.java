package dev.inspect.decoder.protocol.dns;

import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.text.Addresses;
import java.io.ByteArrayOutputStream;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;
import org.xbill.DNS.Type;

/** Puts a record's data into words. */
final class DnsData {
  private DnsData() {}

  /** Where the data of a type may hold compressed names (RFC 3597 4, RFC 6762 18.14). */
  private static String layout(int type) {
    return switch (type) {
      case Type.NS, Type.CNAME, Type.PTR, Type.DNAME, Type.NSEC -> "n";
      case Type.SOA, Type.RP -> "nn";
      case Type.MX, Type.AFSDB -> "..n";
      case Type.SRV -> "......n";
      case Type.RRSIG -> ".".repeat(18) + "n";
      default -> "";
    };
  }

  static String text(DnsReader message, ByteReader in) {
    int type = message.type();
    int at = in.position();
    int length = in.remaining();
    if (length == 0) {
      return "";
    } else if ((type == Type.A && length == 4) || (type == Type.AAAA && length == 16)) {
      return Addresses.ip(in.data(), at, length);
    }
    String text = known(type, message, in);
    // The form of RFC 3597, for data that cannot be read.
    return text != null
        ? text
        : "\\# " + length + " " + HexFormat.of().formatHex(in.data(), at, at + length);
  }

  private static @Nullable String known(int type, DnsReader message, ByteReader in) {
    String layout = layout(type);
    try {
      byte[] data = expand(layout, message, in);
      Record record = Record.newRecord(Name.root, type, DClass.IN, 0, data);
      if (record == null) {
        return null;
      } else if (layout.equals("n") && type != Type.NSEC) {
        return DnsNames.readable(data);
      }
      String text = record.rdataToString();
      boolean oneName = layout.endsWith("n") && text.length() > 1;
      return oneName && text.endsWith(".") && !text.endsWith(" .")
          ? text.substring(0, text.length() - 1)
          : text;
    } catch (Malformed | RuntimeException e) {
      // dnsjava's record classes reject bad data with many kinds of exception.
      return null;
    }
  }

  /** Copies a record's data, with the names that {@code layout} marks written out in full. */
  private static byte[] expand(String layout, DnsReader message, ByteReader in) throws Malformed {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (int i = 0; i < layout.length(); i++) {
      if (layout.charAt(i) == 'n') {
        out.writeBytes(message.name(in));
      } else {
        out.write(in.u8());
      }
    }
    out.write(in.data(), in.position(), in.remaining());
    return out.toByteArray();
  }
}
