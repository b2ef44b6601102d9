package dev.inspect.relay.forward;

import dev.inspect.capture.Address;
import io.netty.util.NetUtil;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The host and port that a request names (RFC 3986, section 3.2), in the one spelling that is both
 * checked and dialled.
 *
 * @param host in lower case, with no final dot and no brackets
 */
record Destination(String host, int port) {
  static final int NO_DEFAULT = 0;
  private static final int MAX_LENGTH = 262;
  private static final Pattern AUTHORITY =
      Pattern.compile(
          "(?:\\[([0-9a-f:.]+)]|([a-z0-9_-]+(?:\\.[a-z0-9_-]+)*)\\.?)(?::([0-9]{0,5}))?");

  /** Returns null for anything doubtful, such as a user name, an escape or an IPv6 zone. */
  static @Nullable Destination parse(String authority, int defaultPort) {
    Matcher parts = AUTHORITY.matcher(authority.toLowerCase(Locale.ROOT));
    if (authority.length() > MAX_LENGTH || !parts.matches()) {
      return null;
    }
    String literal = parts.group(1);
    String digits = parts.group(3);
    int port = digits == null || digits.isEmpty() ? defaultPort : Integer.parseInt(digits);
    if (port < 1 || port > 65_535 || (literal != null && !NetUtil.isValidIpV6Address(literal))) {
      return null;
    }
    return new Destination(literal == null ? parts.group(2) : literal, port);
  }

  @Override
  public String toString() {
    return new Address(null, host, port).toString();
  }
}
