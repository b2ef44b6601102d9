package dev.inspect.decoder.finding;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Segment;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.text.Units;

/** {@code zero_window}: one side stopped reading. */
final class ZeroWindowDetector extends Detector {
  /** Any fast transfer fills its window for moments; that is flow control at work. */
  static final long TOO_LONG = 500 * MILLISECOND;

  private final Flow flow;
  private final Side side;

  // The present stall.
  private long shutAt = NEVER;
  private long shutPacket;

  // The long stalls that are past.
  private long stalls;
  private long total;
  private long firstPacket;

  ZeroWindowDetector(Flow flow, Side side) {
    this.flow = flow;
    this.side = side;
  }

  /** When the window was shut, or {@link #NEVER} if it is open. */
  long shutAt() {
    return shutAt;
  }

  long shutPacket() {
    return shutPacket;
  }

  @Override
  void segment(Segment segment) {
    boolean own = segment.from() == side;
    if (flow.state().over() || (own && segment.packet().tcpWindow() > 0)) {
      reopen(segment.now());
    } else if (own && shutAt == NEVER && !segment.has(Packet.SYN | Packet.RST)) {
      shutAt = segment.now();
      shutPacket = segment.packet().number();
    }
  }

  private void reopen(long now) {
    if (now - shutAt >= TOO_LONG) {
      firstPacket = stalls++ == 0 ? shutPacket : firstPacket;
      total += now - shutAt;
    }
    shutAt = NEVER;
  }

  @Override
  long since() {
    if (stalls > 0) {
      return ALREADY;
    }
    return shutAt == NEVER ? NEVER : shutAt + TOO_LONG;
  }

  @Override
  Side suspect() {
    return side;
  }

  @Override
  Finding explain(long now) {
    boolean still = now - shutAt >= TOO_LONG;
    long count = stalls + (still ? 1 : 0);
    long packet = stalls > 0 ? firstPacket : shutPacket;
    return Finding.of(
            Code.ZERO_WINDOW,
            "The "
                + side.word()
                + "'s window was zero for "
                + Units.duration(total + (still ? now - shutAt : 0))
                + (count > 1 ? " in " + count + " stalls" : "")
                + " from packet "
                + packet
                + (still ? ", and has not reopened" : "")
                + ": its program stopped reading, so the "
                + side.other().word()
                + "'s writes block.",
            packet)
        .check("what the " + side.word() + " does in place of reading");
  }
}
