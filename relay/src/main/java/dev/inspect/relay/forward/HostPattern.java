package dev.inspect.relay.forward;

import io.netty.handler.ipfilter.IpFilterRuleType;
import io.netty.handler.ipfilter.IpSubnetFilterRule;
import io.netty.util.NetUtil;
import java.net.IDN;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One value of --allow or --deny: a pattern of names or a network, and perhaps a port.
 *
 * @param port the port, or 0 for any
 */
record HostPattern(@Nullable Pattern names, @Nullable IpSubnetFilterRule network, int port) {
  private static final Pattern WITH_PORT = Pattern.compile("(\\[.*].*|[^:]*):([0-9]{1,5}|\\*)");
  private static final Pattern STARRED_IPV4 =
      Pattern.compile("((?:[0-9]{1,3}\\.){1,3})\\*(\\.\\*)*");

  /** Parses a pattern, or throws an {@link IllegalArgumentException} that says what to fix. */
  static HostPattern parse(String text) {
    String host = text.strip().toLowerCase(Locale.ROOT);
    int port = 0;
    Matcher parts = WITH_PORT.matcher(host);
    if (parts.matches()) {
      host = parts.group(1);
      if (!parts.group(2).equals("*")) {
        port = Integer.parseInt(parts.group(2));
        require(port >= 1 && port <= 65_535, text);
      }
    }
    IpSubnetFilterRule network = network(host, text);
    return new HostPattern(network == null ? names(host, text) : null, network, port);
  }

  private static @Nullable IpSubnetFilterRule network(String host, String text) {
    Matcher starred = STARRED_IPV4.matcher(host);
    if (starred.matches()) {
      int octets = (int) starred.group(1).chars().filter(c -> c == '.').count();
      return network(starred.group(1) + "0.".repeat(3 - octets) + "0/" + 8 * octets, text);
    }
    String[] parts = host.replaceFirst("^\\[(.*)]", "$1").split("/", 2);
    InetAddress address = NetUtil.createInetAddressFromIpAddressString(parts[0]);
    if (address == null) {
      return null;
    }
    int all = address.getAddress().length * Byte.SIZE;
    require(parts.length == 1 || parts[1].matches("[0-9]{1,3}"), text);
    int bits = parts.length == 1 ? all : Integer.parseInt(parts[1]);
    require(bits <= all, text);
    return new IpSubnetFilterRule(address, bits, IpFilterRuleType.ACCEPT);
  }

  private static Pattern names(String host, String text) {
    boolean withSubdomains = host.startsWith(".");
    String name = host.replaceAll("^\\.|\\.$", "");
    try {
      name = IDN.toASCII(name);
    } catch (IllegalArgumentException e) {
      require(false, text);
    }
    require(name.matches("[a-z0-9_*-]+(\\.[a-z0-9_*-]+)*") && !name.matches("[0-9.]+"), text);
    String glob = name.replace(".", "\\.").replaceAll("\\*+", ".*");
    return Pattern.compile(withSubdomains ? "(.*\\.)?" + glob : glob);
  }

  private static void require(boolean condition, String text) {
    if (!condition) {
      throw new IllegalArgumentException(
          "'"
              + text
              + "' is not a host pattern: write example.com, *.example.com, example.com:443 or"
              + " 10.0.0.0/8");
    }
  }

  boolean matchesName(Destination to) {
    return names != null && matchesPort(to) && names.matcher(to.host()).matches();
  }

  boolean matchesAddress(Destination to, InetAddress address) {
    return network != null && matchesPort(to) && network.matches(new InetSocketAddress(address, 0));
  }

  private boolean matchesPort(Destination to) {
    return port == 0 || port == to.port();
  }
}
