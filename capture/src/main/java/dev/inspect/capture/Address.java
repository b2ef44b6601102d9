package dev.inspect.capture;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Where to listen or connect, as users write it: {@code PORT}, {@code HOST:PORT}, {@code
 * [V6]:PORT}, each with an optional {@code tcp://} or {@code udp://}, or {@code unix://PATH}.
 *
 * @param scheme the prefix, if there was one
 * @param host a name or an address, or a Unix socket's path
 */
public record Address(@Nullable Scheme scheme, String host, int port) {
  /** The kind of socket. */
  public enum Scheme {
    TCP,
    UDP,
    UNIX
  }

  private static final String LOOPBACK = "127.0.0.1";

  /** Parses an address, or throws an {@link IllegalArgumentException} that says what to fix. */
  public static Address parse(String text) {
    Scheme scheme = null;
    String rest = text;
    for (Scheme candidate : Scheme.values()) {
      if (text.startsWith(prefix(candidate))) {
        scheme = candidate;
        rest = text.substring(prefix(candidate).length());
      }
    }
    if (scheme == Scheme.UNIX && !rest.isEmpty()) {
      return new Address(scheme, rest, 0);
    }
    int colon = rest.lastIndexOf(':');
    String port = rest.substring(colon + 1);
    String host = colon < 0 ? LOOPBACK : rest.substring(0, colon);
    if (!port.matches("[0-9]{1,5}")
        || Integer.parseInt(port) > 65_535
        || !host.matches("[^\\[\\]:/\\s]+|\\[[^\\[\\]]*:[^\\[\\]]*]")) {
      throw new IllegalArgumentException(
          "'" + text + "' is not an address: write PORT, HOST:PORT, [V6]:PORT or unix://PATH");
    }
    return new Address(scheme, host.replaceAll("^\\[|]$", ""), Integer.parseInt(port));
  }

  private static String prefix(Scheme scheme) {
    return scheme.name().toLowerCase(Locale.ROOT) + "://";
  }

  /** Looks the host up. */
  public InetSocketAddress resolve() throws CaptureException {
    try {
      return new InetSocketAddress(InetAddress.getByName(host), port);
    } catch (UnknownHostException e) {
      throw new CaptureException(
          "no host is called " + host + ": check the name, or give an address", e);
    }
  }

  @Override
  public String toString() {
    String place = host.contains(":") ? "[" + host + "]:" + port : host + ":" + port;
    return (scheme == null ? "" : prefix(scheme)) + (scheme == Scheme.UNIX ? host : place);
  }
}
