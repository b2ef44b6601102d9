package dev.inspect.decoder.finding;

import dev.inspect.decoder.flow.Segment;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.text.Units;

/**
 * {@code delayed_ack}. Nagle's algorithm holds a small write until the one before is acknowledged,
 * and the receiver holds that ACK in the hope of a reply to send it with (RFC 1122, 4.2.3.2).
 *
 * <pre>
 * small segment ... a round trip and the ACK timer ... bare ACK, and at once the rest
 * </pre>
 */
final class DelayedAckDetector extends Detector {
  private static final int LEAST = 3;

  /** Linux waits 40 ms or more, Windows 200, and none may wait 500. */
  private static final long SHORTEST_DELAY = 30 * MILLISECOND;

  private static final long LONGEST_DELAY = 500 * MILLISECOND;

  /** The kernel sends what it held as soon as the ACK is in. */
  private static final long AT_ONCE = 2 * MILLISECOND;

  private final ConnectionFacts connection;
  private final Side sender;

  // The least times seen from here to the receiver and back, and to the sender and back.
  private long toReceiver = NEVER;
  private long toSender = NEVER;
  private long receiverSentAt = NEVER;

  // The present wait.
  private long sentAt = NEVER;
  private long sentPacket;
  private boolean small;
  private long ackedAt = NEVER;
  private long delay;
  private boolean answered = true;

  private long delays;
  private long waits;
  private long total;
  private long firstPacket;
  private long lastPacket;

  DelayedAckDetector(ConnectionFacts connection, Side sender) {
    this.connection = connection;
    this.sender = sender;
    // The client's SYN may have come before this detector was made.
    sentAt = sender == Side.CLIENT ? connection.synAt : NEVER;
    receiverSentAt = sender == Side.SERVER ? connection.synAt : NEVER;
  }

  @Override
  void segment(Segment segment) {
    if (segment.from() == sender) {
      sent(segment);
    } else {
      received(segment);
    }
  }

  private void sent(Segment segment) {
    long now = segment.now();
    if (receiverSentAt != NEVER && segment.acksAll()) {
      toSender = Math.min(toSender, now - receiverSentAt);
      receiverSentAt = NEVER;
    }
    if (segment.kind() != Segment.Kind.NEW) {
      small &= segment.kind() == Segment.Kind.BARE;
      return;
    }
    if (ackedAt != NEVER && segment.length() > 0) {
      judge(segment, now - ackedAt);
    }
    ackedAt = NEVER;
    // Two small segments in flight show that nothing is held back.
    small = !small && segment.length() > 0 && segment.length() % connection.fullSize() != 0;
    sentAt = now;
    sentPacket = segment.packet().number();
  }

  private void judge(Segment segment, long reaction) {
    long trip = toSender == NEVER ? 0 : toSender;
    delays++;
    if (reaction <= trip + trip / 4 + AT_ONCE && answered) {
      firstPacket = waits++ == 0 ? sentPacket : firstPacket;
      lastPacket = segment.packet().number();
      total += delay;
      answered = false;
    }
  }

  private void received(Segment segment) {
    long now = segment.now();
    boolean writes = segment.kind() == Segment.Kind.NEW;
    if (writes) {
      answered = true;
      ackedAt = NEVER;
      receiverSentAt = now;
    }
    if (sentAt != NEVER && segment.acksAll()) {
      long took = now - sentAt;
      toReceiver = Math.min(toReceiver, took);
      delay = took - toReceiver;
      boolean held = delay >= SHORTEST_DELAY && delay <= LONGEST_DELAY && delay >= toReceiver / 4;
      ackedAt = small && held && !writes ? now : NEVER;
      sentAt = NEVER;
      small = false;
    }
  }

  /** A program that writes on a timer meets an ACK now and then, but not as a rule. */
  @Override
  long since() {
    return waits >= LEAST && 3 * waits >= delays ? ALREADY : NEVER;
  }

  @Override
  boolean recurs() {
    return false;
  }

  @Override
  Finding explain(long now) {
    return Finding.of(
            Code.DELAYED_ACK,
            waits
                + " times "
                + cite(firstPacket, lastPacket)
                + ", the "
                + sender.word()
                + " sent part of a message and held the rest for about "
                + Units.duration(total / waits)
                + ", until the "
                + sender.other().word()
                + "'s delayed ACK: Nagle's algorithm cost "
                + Units.duration(total)
                + " in all.",
            firstPacket,
            lastPacket)
        .sees(Side.CLIENT, "slow calls, and no error")
        .advise("Set TCP_NODELAY on the " + sender.word() + ", or write each message at once.");
  }
}
