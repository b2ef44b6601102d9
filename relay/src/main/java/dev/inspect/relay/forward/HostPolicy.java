package dev.inspect.relay.forward;

import io.netty.util.NetUtil;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;

/**
 * Where requests may go. A denial beats an allowance. Networks are matched against the addresses
 * that will be dialled, so no other spelling of an address, and no name for it, gets round them.
 */
public final class HostPolicy {
  private final List<HostPattern> allowed = new ArrayList<>();
  private final List<HostPattern> denied = new ArrayList<>();

  /** Once there is one of these, all else is denied. Throws if the pattern is malformed. */
  public HostPolicy allow(String pattern) {
    allowed.add(HostPattern.parse(pattern));
    return this;
  }

  public HostPolicy deny(String pattern) {
    denied.add(HostPattern.parse(pattern));
    return this;
  }

  /** False if the name settles it, and so need not be shown to a DNS server. */
  boolean mayLookUp(Destination to) {
    return denied.stream().noneMatch(pattern -> pattern.matchesName(to))
        && (allowsName(to) || allowed.stream().anyMatch(pattern -> pattern.network() != null));
  }

  boolean allowsName(Destination to) {
    return allowed.isEmpty() || allowed.stream().anyMatch(pattern -> pattern.matchesName(to));
  }

  /** Those of a destination's addresses that may be dialled. One that is denied denies them all. */
  List<InetAddress> permitted(Destination to, List<InetAddress> addresses) {
    if (!mayLookUp(to) || addresses.stream().anyMatch(address -> denies(to, address))) {
      return List.of();
    }
    return addresses.stream()
        .map(HostPolicy::reached)
        .filter(address -> allowsName(to) || any(allowed, to, address))
        .toList();
  }

  private boolean denies(Destination to, InetAddress address) {
    return any(denied, to, address) || any(denied, to, reached(address));
  }

  private static boolean any(List<HostPattern> patterns, Destination to, InetAddress address) {
    return patterns.stream().anyMatch(pattern -> pattern.matchesAddress(to, address));
  }

  /** Linux takes 0.0.0.0 and :: to mean loopback, and ::ffff:a.b.c.d to mean a.b.c.d. */
  private static InetAddress reached(InetAddress address) {
    InetAddress plain = NetUtil.createInetAddressFromIpAddressString(address.getHostAddress());
    if (plain == null) {
      return address;
    }
    if (plain.isAnyLocalAddress()) {
      return plain instanceof Inet4Address ? NetUtil.LOCALHOST4 : NetUtil.LOCALHOST6;
    }
    return plain;
  }
}
