package dev.inspect.decoder.format.har;

import dev.inspect.decoder.text.Utf8;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Makes a request's URL (RFC 9112, section 3.3), which is valid whatever the request holds. */
final class Urls {
  private static final Pattern AUTHORITY =
      Pattern.compile("(?:[\\w.~-]++|\\[[0-9a-fA-F:.]++])(?::\\d{1,5})?");
  private static final Pattern ABSOLUTE =
      Pattern.compile("(?i)([a-z][a-z0-9+.-]{0,15}://)(?:([^/?#]*)@)?([^/?#]*+)");
  private static final String PLAIN = "-._~!$&'()*+,;=:@/?";

  private Urls() {}

  /** {@code server} is the address and port, which stand in for a host that is not a valid one. */
  static String absolute(boolean secure, String host, String server, String method, String target) {
    Matcher given = ABSOLUTE.matcher(target);
    if (given.lookingAt()) {
      String user = given.group(2) == null ? "" : encode(given.group(2)).replace("@", "%40") + "@";
      return given.group(1)
          + user
          + authority(given.group(3), server)
          + encode(target.substring(given.end()));
    } else if (method.equals("CONNECT") && !target.startsWith("/")) {
      return "https://" + authority(target, server);
    }
    String path = target.equals("*") ? "" : target.startsWith("/") ? target : "/" + target;
    return (secure ? "https://" : "http://") + authority(host, server) + encode(path);
  }

  private static String authority(String stated, String server) {
    return AUTHORITY.matcher(stated).matches() ? stated : server;
  }

  private static String encode(String text) {
    byte[] bytes = Utf8.encode(text);
    StringBuilder coded = new StringBuilder(bytes.length);
    for (int i = 0; i < bytes.length; i++) {
      byte b = bytes[i];
      if (b > 0 && (Character.isLetterOrDigit(b) || PLAIN.indexOf(b) >= 0 || isEscape(bytes, i))) {
        coded.append((char) b);
      } else {
        HexFormat.of().withUpperCase().toHexDigits(coded.append('%'), b);
      }
    }
    return coded.toString();
  }

  private static boolean isEscape(byte[] bytes, int at) {
    return bytes[at] == '%'
        && at + 2 < bytes.length
        && HexFormat.isHexDigit(bytes[at + 1])
        && HexFormat.isHexDigit(bytes[at + 2]);
  }

  /** The parameters of a target, decoded. */
  static List<HarSide.Pair> query(String target) {
    List<HarSide.Pair> pairs = new ArrayList<>();
    int start = target.indexOf('?');
    for (String pair : (start < 0 ? "" : target.substring(start + 1)).split("&", -1)) {
      if (!pair.isEmpty()) {
        String[] parts = pair.split("=", 2);
        pairs.add(new HarSide.Pair(decode(parts[0]), parts.length > 1 ? decode(parts[1]) : ""));
      }
    }
    return pairs;
  }

  /** Unlike the platform's decoder, it keeps a stray percent sign and bytes that are not UTF-8. */
  private static String decode(String text) {
    byte[] bytes = Utf8.encode(text.replace('+', ' '));
    int size = 0;
    for (int i = 0; i < bytes.length; i++) {
      if (isEscape(bytes, i)) {
        bytes[size++] =
            (byte)
                (HexFormat.fromHexDigit(bytes[i + 1]) << 4 | HexFormat.fromHexDigit(bytes[i + 2]));
        i += 2;
      } else {
        bytes[size++] = bytes[i];
      }
    }
    return Utf8.decode(bytes, 0, size);
  }
}
