package dev.inspect.capture.linux;

import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The addresses at which this network namespace receives. */
final class HostAddresses {
  private final Set<SocketId.End> own = new HashSet<>();
  private final Set<SocketId.End> broadcasts = new HashSet<>();

  HostAddresses(List<Interface> interfaces) {
    broadcasts.add(SocketId.End.of(new byte[] {-1, -1, -1, -1}, 0, 4, 0));
    for (Interface one : interfaces) {
      for (Interface.Assigned assigned : one.addresses()) {
        byte[] address = assigned.address().getAddress();
        SocketId.End end = SocketId.End.of(address, 0, address.length, 0);
        own.add(end);
        if (end.isIpv4() && assigned.bits() < 31) {
          broadcasts.add(new SocketId.End(0, end.low() | 0xffff_ffffL >>> assigned.bits(), 0));
        }
      }
    }
  }

  boolean isOwn(SocketId.End end) {
    return (end.isIpv4() && (int) end.low() >>> 24 == 127) || own.contains(end.withoutPort());
  }

  /** Whether it is a multicast group, or the broadcast address of all or of one of our subnets. */
  boolean isGroup(SocketId.End end) {
    return end.isMulticast() || broadcasts.contains(end.withoutPort());
  }
}
