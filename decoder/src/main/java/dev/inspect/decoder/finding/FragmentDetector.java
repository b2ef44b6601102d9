package dev.inspect.decoder.finding;

import dev.inspect.decoder.flow.Side;
import java.util.function.BooleanSupplier;

/** {@code fragments_lost}: datagrams of which only some fragments came. */
final class FragmentDetector extends Detector {

  private final Side sender;
  private final long firstPacket;
  private final BooleanSupplier arrived;
  private long lastPacket;
  private long seen;
  private long reported;

  FragmentDetector(Side sender, long firstPacket, BooleanSupplier arrived) {
    this.arrived = arrived;

    this.sender = sender;
    this.firstPacket = firstPacket;
  }

  void add(long packet, boolean byReceiver) {
    lastPacket = packet;
    seen += byReceiver ? 0 : 1;
    reported += byReceiver ? 1 : 0;
  }

  @Override
  long since() {
    return reported == 0 && arrived.getAsBoolean() ? NEVER : ALREADY;
  }

  @Override
  Finding explain(long now) {
    long count = Math.max(seen, reported);
    String evidence =
        count
            + (count == 1 ? " datagram" : " datagrams")
            + " from the "
            + sender.word()
            + (count == 1 ? " was" : " were")
            + " too large for one packet, and "
            + (reported > 0
                ? "the " + sender.other().word() + " reported with ICMP that it lacked fragments "
                : "some fragments never came ")
            + cite(firstPacket, lastPacket);
    return Finding.of(
            Code.FRAGMENTS_LOST,
            evidence
                + ": a firewall or NAT on the path drops fragments, or the path loses packets"
                + (reported > 0 ? "." : "; or else a capture filter by port left them out."),
            firstPacket,
            lastPacket)
        .sees(sender.other(), "nothing of a large datagram, while small ones arrive")
        .advise("Keep datagrams under 1,232 bytes, or let fragments through.");
  }
}
