package dev.inspect.cli.options;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.stream.Stream;

/** The addresses of a name that the user gave. */
final class HostNames {
  private HostNames() {}

  /** Looks a name up. An address, or a mistyped one, is given back as it is. */
  static List<String> resolve(String host) {
    String name = host.strip();
    if (name.contains(":") || name.contains("/") || name.chars().noneMatch(Character::isLetter)) {
      return List.of(host);
    }
    // Many programs take it for either address, whatever /etc/hosts says (RFC 6761, section 6.3).
    if (name.equalsIgnoreCase("localhost")) {
      return List.of("127.0.0.1", "::1");
    }
    try {
      return Stream.of(InetAddress.getAllByName(name)).map(InetAddress::getHostAddress).toList();
    } catch (UnknownHostException e) {
      throw new UsageException(
          "--host: cannot look up '" + name + "': check the name, or give an IP address");
    }
  }
}
