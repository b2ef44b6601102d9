package dev.inspect.decoder.flow;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.packet.Packet;

/** Reads ICMP's errors (RFC 792, RFC 1812 and RFC 4443, section 3). */
public final class IcmpErrors {
  private static final int FRAGMENTATION_NEEDED = 4;

  private IcmpErrors() {}

  /**
   * Whether it is "destination unreachable". "Fragmentation needed" is only advice, so it is not.
   */
  static boolean unreachable(Packet icmp) {
    return six(icmp)
        ? icmp.icmpType() == 1
        : icmp.icmpType() == 3 && icmp.icmpCode() != FRAGMENTATION_NEEDED;
  }

  /** Whether it is the port that was unreachable. */
  public static boolean port(Packet icmp) {
    return icmp.icmpCode() == (six(icmp) ? 4 : 3);
  }

  /** Whether a filter sent it. */
  public static boolean prohibited(Packet icmp) {
    int code = icmp.icmpCode();
    return six(icmp) ? code == 1 || code == 5 || code == 6 : code == 9 || code == 10 || code == 13;
  }

  private static boolean six(Packet icmp) {
    return icmp.proto().equals("icmp6");
  }

  /** Whether it is "fragmentation needed" or "packet too big". */
  static boolean tooBig(Packet icmp) {
    return six(icmp)
        ? icmp.icmpType() == 2
        : icmp.icmpType() == 3 && icmp.icmpCode() == FRAGMENTATION_NEEDED;
  }

  /** The MTU that a {@link #tooBig} error gives. */
  public static long mtu(Packet icmp) {
    return Wire.u32(icmp.payloadData(), icmp.payloadOffset() - Integer.BYTES)
        & (six(icmp) ? -1 : 0xffff);
  }

  /** Whether its sender gave up waiting for fragments. */
  static boolean reassemblyTimedOut(Packet icmp) {
    return icmp.icmpType() == (six(icmp) ? 3 : 11) && icmp.icmpCode() == 1;
  }
}
