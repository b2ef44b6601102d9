package dev.inspect.decoder.flow;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.packet.Packet;
import org.jspecify.annotations.Nullable;

/** A TCP connection as a bystander sees it (RFC 9293): its state, and its two streams in step. */
final class TcpConnection {
  /** How long a capture may show packets out of their true order. */
  private static final long GRACE = 200_000_000;

  /** How long a hole is waited for when no acknowledgments are captured. */
  private static final long BLIND_WAIT = 10_000_000_000L;

  private final Flow flow;
  private final TcpStream lower;
  private final TcpStream upper;
  private State state = State.OPENING;
  private @Nullable Side closedBy;
  private long synTime = Frame.NO_TIME;
  private long rtt = -1;
  private long deadline = FlowMonitor.NEVER;

  /** The memory that {@link TrackerState#held} knows this connection to hold. */
  private long charged;

  TcpConnection(Flow flow) {
    this.flow = flow;
    lower = new TcpStream(flow, true);
    upper = new TcpStream(flow, false);
  }

  TcpStream stream(Side from) {
    return flow.isLower(from) ? lower : upper;
  }

  State state() {
    return state;
  }

  long established() {
    return rtt < 0 ? Frame.NO_TIME : synTime + rtt;
  }

  long rtt() {
    return rtt;
  }

  @Nullable Side closedBy() {
    return closedBy;
  }

  boolean hasHole() {
    return lower.hasHole() || upper.hasHole();
  }

  long held() {
    return charged;
  }

  /** When {@link #wake} is due. */
  long deadline() {
    return deadline;
  }

  /** Whether a segment with these ports is of another connection. */
  boolean isReplacedBy(Segment segment) {
    TcpStream own = stream(segment.from);
    int sequence = segment.packet.tcpSeq();
    if (segment.has(Packet.RST)) {
      return false;
    }
    if (!segment.has(Packet.SYN)) {
      return flow.ending() != null
          ? own.isNews(sequence, segment.length)
          : segment.length > 0 && isStray(segment);
    }
    if (flow.ending() != null) {
      return !segment.has(Packet.ACK) || !own.opensWith(sequence);
    }
    if (segment.has(Packet.ACK)) {
      return !own.opensWith(sequence) && !(state == State.OPENING && own.unused());
    }
    return !own.opensWith(sequence) || (state.over() && state != State.REFUSED && own.synSeen());
  }

  /** A SYN may draw packets of an older connection on the same ports (RFC 9293, section 3.5.1). */
  private boolean isStray(Segment segment) {
    if (state != State.OPENING || stream(Side.SERVER).synSeen() || segment.has(Packet.SYN)) {
      return false;
    }
    TcpStream client = stream(Side.CLIENT);
    return segment.from == Side.CLIENT
        ? !client.isNear(segment.packet.tcpSeq())
        : segment.has(Packet.ACK) && !client.isNear(segment.packet.tcpAck());
  }

  /** Takes a segment, and says whether it meant anything to this connection. */
  boolean accept(Segment segment) {
    segment.before = state;
    if (isStray(segment)) {
      return false;
    }
    if (segment.has(Packet.RST)) {
      return reset(segment);
    }
    boolean firstSyn = segment.has(Packet.SYN) && open(segment);
    TcpStream own = stream(segment.from);
    TcpStream peer = stream(segment.from.other());
    if (state == State.OPENING && !segment.has(Packet.SYN)) {
      establish(segment, own, peer);
    }
    if (segment.has(Packet.ACK)) {
      peer.acknowledge(segment);
    }
    if (!peer.paused) {
      peer.drain();
      own.paused |= segment.length > 0 && peer.behind();
    }
    segment.kind = own.accept(segment);
    if (segment.has(Packet.SYN)) {
      segment.kind = firstSyn ? Segment.Kind.NEW : Segment.Kind.REPEATED;
    }
    if (segment.has(Packet.FIN) && own.finSeen() && !state.over()) {
      state = peer.finSeen() ? State.CLOSED : State.HALF_CLOSED;
      closedBy = closedBy == null ? segment.from : closedBy;
    }
    resume(own, peer);
    resume(peer, own);
    account(segment.now);
    return true;
  }

  private static void resume(TcpStream stream, TcpStream other) {
    stream.paused = stream.paused && other.behind();
    if (!stream.paused) {
      stream.drain();
    }
  }

  private boolean open(Segment segment) {
    boolean answer = segment.has(Packet.ACK);
    boolean guessed = !lower.synSeen() && !upper.synSeen();
    if (guessed && segment.from != (answer ? Side.SERVER : Side.CLIENT) && flow.turnRound()) {
      segment.from = segment.from.other();
      closedBy = closedBy == null ? null : closedBy.other();
    }
    Packet packet = segment.packet;
    TcpStream peer = stream(segment.from.other());
    boolean first = stream(segment.from).open(packet.tcpSeq());
    if (answer && !peer.startSeen() && peer.opensWith(packet.tcpAck() - 1)) {
      peer.startAt(packet.tcpAck());
    }
    if (answer && first) {
      measure(packet);
    } else if (!answer && !peer.synSeen() && segment.from == Side.CLIENT) {
      synTime = packet.frame().time();
    }
    if (state == State.REFUSED && answer) {
      state = State.OPENING;
      closedBy = null;
    }
    return first;
  }

  private void establish(Segment segment, TcpStream own, TcpStream peer) {
    state = State.ESTABLISHED;
    if (segment.from == Side.CLIENT && own.synSeen() && segment.has(Packet.ACK)) {
      measure(segment.packet);
      if (!peer.seen()) {
        peer.startAt(segment.packet.tcpAck());
      }
    }
  }

  /** From the SYN to the SYN-ACK, and then to the ACK: a whole round trip wherever we stand. */
  private void measure(Packet packet) {
    long time = packet.frame().time();
    if (synTime != Frame.NO_TIME && time >= synTime) {
      rtt = time - synTime;
    }
  }

  /** Endpoints ignore a RST that is out of the window (RFC 5961, section 3), and so do we. */
  private boolean reset(Segment segment) {
    int sequence = segment.packet.tcpSeq();
    boolean unanswered = state == State.OPENING && !stream(Side.SERVER).synSeen();
    boolean acknowledges =
        segment.has(Packet.ACK)
            && sequence == 0
            && stream(segment.from.other()).isNear(segment.packet.tcpAck());
    if (!acknowledges && !stream(segment.from).isNear(sequence)) {
      return false;
    }
    if (!state.over()) {
      boolean refusal = unanswered && segment.from == Side.SERVER && stream(Side.CLIENT).synSeen();
      state = refusal ? State.REFUSED : State.RESET;
      closedBy = closedBy == null ? segment.from : closedBy;
    }
    return true;
  }

  /** Takes an ICMP error, which only ends a connection that was never answered (RFC 5461). */
  void unreachable() {
    if (state == State.OPENING && !stream(Side.SERVER).seen()) {
      state = State.REFUSED;
    }
  }

  /** Stops waiting for packets that the capture might have shown late. */
  void wake(long now) {
    deadline = FlowMonitor.NEVER;
    if (waitsBriefly()) {
      TcpStream first = lower.paused ? upper : lower;
      first.catchUp();
      (first == lower ? upper : lower).catchUp();
      account(now);
    } else if (waitsBlindly()) {
      giveUp(GapCause.UNKNOWN);
    }
  }

  /** Passes on everything that is held, with gaps for the holes. */
  void giveUp(GapCause cause) {
    Side first = stream(Side.CLIENT).paused ? Side.SERVER : Side.CLIENT;
    stream(first).giveUp(cause);
    stream(first.other()).giveUp(cause);
    account(0);
  }

  private boolean waitsBriefly() {
    return lower.unsettled() || upper.unsettled() || lower.behind() || upper.behind();
  }

  private boolean waitsBlindly() {
    return (lower.hasHole() && !upper.seen()) || (upper.hasHole() && !lower.seen());
  }

  private void account(long now) {
    long wait = waitsBriefly() ? GRACE : waitsBlindly() ? BLIND_WAIT : 0;
    deadline = wait == 0 ? FlowMonitor.NEVER : Math.min(deadline, now + wait);
    long cost = lower.heldCost() + upper.heldCost();
    if (cost != charged) {
      flow.tracker.held += cost - charged;
      if (cost == 0) {
        flow.tracker.holders.remove(this);
      } else if (charged == 0) {
        flow.tracker.holders.add(this);
      }
      charged = cost;
    }
  }
}
