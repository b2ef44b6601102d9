package dev.inspect.relay;

import dev.inspect.capture.Address;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads the forms of address that people bring from other proxies, {@code :PORT} and URLs, beside
 * those of {@link Address}. Each method throws an {@link IllegalArgumentException} that says what
 * to fix.
 */
public final class UserAddresses {
  private static final Pattern NO_HOST = Pattern.compile("(tcp://|udp://)?:([0-9]+)");
  private static final Pattern URL =
      Pattern.compile("(?:http|ws)(s?)://([^/?#]*@)?([^/?#]+)(.*)", Pattern.CASE_INSENSITIVE);

  private UserAddresses() {}

  /** Where to listen. {@code :PORT} is that port on every address. */
  public static Address listen(String text) {
    // On a kernel with IPv6, a socket on :: takes IPv4 too.
    String any = Files.exists(Path.of("/proc/net/if_inet6")) ? "[::]" : "0.0.0.0";
    Matcher noHost = NO_HOST.matcher(text);
    return Address.parse(noHost.matches() ? noHost.replaceFirst("$1" + any + ":$2") : plain(text));
  }

  /** Where to connect. {@code :PORT} is the same as {@code PORT}. */
  public static Target target(String text) {
    Matcher noHost = NO_HOST.matcher(text);
    String plain = noHost.matches() ? noHost.replaceFirst("$1$2") : plain(text);
    Address address = Address.parse(plain);
    if (address.scheme() != Address.Scheme.UNIX && address.port() == 0) {
      throw new IllegalArgumentException("nothing can listen on port 0: give the real port");
    }
    return new Target(address, plain.matches("(tcp://)?[0-9]+"));
  }

  /** Turns a URL into a TCP address, unless it asks for more than passing bytes on. */
  private static String plain(String text) {
    Matcher url = URL.matcher(text);
    if (!url.matches()) {
      return text;
    }
    boolean tls = !url.group(1).isEmpty();
    String host = url.group(3).toLowerCase(Locale.ROOT);
    String place = host.matches(".*:[0-9]+") ? host : host + (tls ? ":443" : ":80");
    if (tls) {
      throw new IllegalArgumentException(
          "bytes pass unchanged, so TLS is neither added nor removed: write "
              + place
              + " if the clients speak TLS themselves");
    }
    boolean path = !url.group(4).isEmpty() && !url.group(4).equals("/");
    if (path || url.group(2) != null) {
      throw new IllegalArgumentException(
          "requests pass unchanged: write http://"
              + host
              + ", and give the "
              + (path ? "path" : "user name")
              + " in the client's URL");
    }
    return "tcp://" + place;
  }
}
