package dev.inspect.decoder.finding;

import static java.util.Objects.requireNonNull;

import dev.inspect.capture.Link;
import dev.inspect.capture.Wire;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.packet.Endpoints;
import dev.inspect.decoder.packet.Packet;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * {@code reply_from_other_address}: a UDP flow that got no reply, while its client got a datagram
 * from the same port of an address that it had not asked.
 */
final class StrayReplyDetector extends Detector {
  private static final long WINDOW = 3 * SECOND;

  /** The address that was asked gets this long to answer too. */
  private static final long PATIENCE = 200 * MILLISECOND;

  /** The other flow that the replies come in, and the first of them. */
  private static final class Stray {
    final Flow flow;
    final Side sender;
    final long packet;
    final long askPacket;
    final long at;
    int count;

    Stray(Flow flow, Side sender, long packet, long askPacket, long at) {
      this.flow = flow;
      this.sender = sender;
      this.packet = packet;
      this.askPacket = askPacket;
      this.at = at;
    }
  }

  private final Flow flow;
  private final Side asker;
  private final boolean linkUnknown;
  private long askPacket;
  private long askedAt;
  private boolean awaited;
  private @Nullable Stray stray;

  private StrayReplyDetector(Flow flow, Side asker, boolean linkUnknown) {
    this.flow = flow;
    this.asker = asker;
    this.linkUnknown = linkUnknown;
  }

  /** Returns the detector of a flow with this first datagram, unless that is for many hosts. */
  static @Nullable StrayReplyDetector of(Flow flow, Side from, Packet packet) {
    return mayBeForMany(packet)
        ? null
        : new StrayReplyDetector(flow, from, packet.frame().link().type() != Link.ETHERNET);
  }

  /**
   * Whether a datagram goes to a multicast group, or to what may be a subnet's broadcast address.
   */
  static boolean mayBeForMany(Packet packet) {
    Endpoints ends = packet.endpoints();
    int first = Wire.u8(ends.data(), ends.destination());
    boolean address =
        ends.addressLength() == 4
            ? first >= 224 || Wire.u8(ends.data(), ends.destination() + 3) == 255
            : first == 255;
    return address || (packet.frame().link().type() == Link.ETHERNET && !packet.linkUnicast());
  }

  /** Takes a datagram of this flow. */
  void datagram(Side from, Packet packet, long now, Neighbours neighbours) {
    if (from == asker) {
      askPacket = packet.number();
      askedAt = now;
      awaited = true;
    }
    neighbours.asks(packet.endpoints(), this);
  }

  Side asker() {
    return asker;
  }

  long askedAt() {
    return askedAt;
  }

  /**
   * Takes a datagram of another flow that its receiver has never sent to; says if it is a reply.
   */
  boolean claims(Flow other, Side from, long number, long now, boolean refused) {
    byte[] own = new byte[16];
    byte[] theirs = new byte[16];
    boolean sameReceiver =
        flow.port(asker) == other.port(from.other())
            && flow.address(asker, own) == other.address(from.other(), theirs)
            && Arrays.equals(own, theirs);
    // A reply from another port too is known only by the client's refusing it.
    boolean samePort = flow.port(asker.other()) == other.port(from);
    if (!sameReceiver
        || other.id() <= flow.id()
        || flow.packets(asker.other()) > 0
        || now - askedAt > WINDOW
        || !(samePort || refused)) {
      return false;
    }
    int length = flow.address(asker.other(), own);
    other.address(from, theirs);
    if (Arrays.equals(own, theirs)
        || (linkUnknown && length == 4 && isBroadcastFor(Wire.i32(own, 0), Wire.i32(theirs, 0)))) {
      return false;
    }
    if (awaited && (stray == null || stray.flow == other)) {
      awaited = false;
      stray = stray == null ? new Stray(other, from, number, askPacket, now) : stray;
      stray.count++;
      flow.timers().ringBy(flow, now);
    }
    return true;
  }

  /** Whether an address ends a subnet, of 16 or more, that holds the other. */
  private static boolean isBroadcastFor(int address, int other) {
    int hostBits = Integer.numberOfTrailingZeros(~address);
    return hostBits >= 4 && Integer.toUnsignedLong(address ^ other) >> hostBits == 0;
  }

  /** Where peers all use one port, another's datagram proves nothing until it happens each time. */
  @Override
  long since() {
    if (stray == null) {
      return NEVER;
    }
    boolean peers = flow.port(asker) == flow.port(asker.other());
    boolean evident = !peers || (stray.count > 1 && stray.count + 1 >= flow.packets(asker));
    return evident && flow.packets(asker.other()) == 0 ? stray.at + PATIENCE : NEVER;
  }

  @Override
  boolean stands(long now) {
    return since() != NEVER;
  }

  @Override
  Finding explain(long now) {
    Stray reply = requireNonNull(stray);
    return Finding.of(
            Code.REPLY_FROM_OTHER_ADDRESS,
            "The "
                + asker.word()
                + " asked "
                + flow.endpoint(asker.other())
                + " "
                + cite(reply.askPacket)
                + ", and the reply came from "
                + reply.flow.endpoint(reply.sender)
                + " "
                + cite(reply.packet)
                + ", which a connected socket or a firewall drops: the server is bound to a wildcard address on a host that has several, or the reply went around a NAT.",
            reply.askPacket,
            reply.packet)
        .sees(asker, "a timeout, or \"reply from unexpected source\"")
        .advise("Bind the server to the address that is asked.");
  }
}
