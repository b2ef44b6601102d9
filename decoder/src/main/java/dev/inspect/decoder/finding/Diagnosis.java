package dev.inspect.decoder.finding;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.FlowMonitor;
import dev.inspect.decoder.flow.GapCause;
import dev.inspect.decoder.flow.Segment;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.State;
import dev.inspect.decoder.packet.Packet;
import org.jspecify.annotations.Nullable;

/** The detectors of one flow. They are made when first needed, so that a flood of SYNs is cheap. */
final class Diagnosis implements FlowMonitor {

  /** A flow whose packets come twice shows that within so many. */
  private static final int PROBATION = 16;

  final Flow flow;
  private final Diagnoses run;
  private final FlowFindings findings;
  private @Nullable ConnectionFacts connection;
  private @Nullable MtuDetector clientMtu;
  private @Nullable MtuDetector serverMtu;
  private @Nullable DatagramEvidence datagrams;
  private @Nullable CaptureGapDetector gaps;
  private boolean rejected;
  private long segments;
  private long copies;
  private boolean doubled;

  Diagnosis(Diagnoses run, Flow flow) {
    this.run = run;
    this.flow = flow;
    findings = new FlowFindings(run, flow, flow.timers().now());
    if (flow.tcp()) {
      add(new HandshakeDetector(flow, run.neighbours));
    }
  }

  /** Takes over a UDP flow whose first datagram a detector has had. */
  Diagnosis(Diagnoses run, Flow flow, StrayReplyDetector first) {
    this.run = run;
    this.flow = flow;
    findings = new FlowFindings(run, flow, first.askedAt());
    datagrams = new DatagramEvidence(flow, run, findings);
    datagrams.adopt(first);
  }

  <T extends Detector> T add(T detector) {
    findings.add(detector);
    return detector;
  }

  Neighbours neighbours() {
    return run.neighbours;
  }

  ConnectionFacts connection() {
    connection = connection == null ? new ConnectionFacts() : connection;
    return connection;
  }

  private DatagramEvidence datagrams() {
    datagrams = datagrams == null ? new DatagramEvidence(flow, run, findings) : datagrams;
    return datagrams;
  }

  @Override
  public void segment(Segment segment) {
    if (isCopy(segment)) {
      findings.askRelay(segment.from(), segment.packet());
      return;
    }
    connection().segment(segment);
    if (clientMtu == null && (segments > 1 || flow.state() != State.OPENING)) {
      addForConversation(connection());
    }
    run.neighbours.sawReplies |= segment.acksMore() && segment.from() == Side.SERVER;
    findings.segment(segment);
    findings.askRelay(segment.from(), segment.packet());
  }

  /** A detector that asks another comes after it. */
  private void addForConversation(ConnectionFacts facts) {
    SilenceDetector client = new SilenceDetector(flow, Side.CLIENT);
    SilenceDetector server = new SilenceDetector(flow, Side.SERVER);
    ZeroWindowDetector clientWindow = new ZeroWindowDetector(flow, Side.CLIENT);
    ZeroWindowDetector serverWindow = new ZeroWindowDetector(flow, Side.SERVER);
    clientMtu = new MtuDetector(facts, Side.CLIENT);
    serverMtu = new MtuDetector(facts, Side.SERVER);
    findings.add(
        new AcceptQueueDetector(flow, run.neighbours),
        clientMtu,
        serverMtu,
        new ProtocolDetector(flow, facts, run.neighbours),
        client,
        server,
        new ResetDetector(flow, facts, client, server),
        new HalfCloseDetector(flow, facts),
        new DeadlockDetector(clientWindow, serverWindow),
        clientWindow,
        serverWindow,
        new LossDetector(flow, client, server, clientMtu, serverMtu),
        new DelayedAckDetector(facts, Side.CLIENT),
        new DelayedAckDetector(facts, Side.SERVER));
  }

  /**
   * A fast retransmission can equal its original to the bit. So a likeness only counts in a flow
   * whose packets come twice as a rule.
   */
  private boolean isCopy(Segment segment) {
    segments++;
    if ((copies == 0 && segments > PROBATION) || !run.copies.justSaw(flow, segment)) {
      return false;
    }
    doubled |= 3 * ++copies >= segments;
    return doubled;
  }

  @Override
  public void datagram(Side from, Packet packet, long now) {
    datagrams().datagram(from, packet, now);
  }

  @Override
  public void fragmentsLost(Side from, long firstPacket, long lastPacket, boolean reported) {
    datagrams().fragmentsLost(from, firstPacket, lastPacket, reported);
  }

  @Override
  public void tooBig(Side from, Packet icmp) {
    MtuDetector mtu = from == Side.CLIENT ? clientMtu : serverMtu;
    if (mtu != null) {
      mtu.tooBig(icmp);
    }
  }

  @Override
  public void unreachable(Side from, Packet icmp) {
    // An open TCP connection outlives such errors (RFC 1122, section 4.2.3.9).
    boolean counts =
        flow.tcp() ? flow.state() == State.REFUSED : !datagrams().explainsRefusal(from, icmp);
    if (!rejected && counts) {
      rejected = true;
      add(new UnreachableDetector(flow, from, icmp));
    }
    findings.askRelay(from, icmp);
  }

  @Override
  public void missed(Side from, long bytes, GapCause cause, long number) {
    if (cause != GapCause.UNKNOWN) {
      gaps = gaps == null ? add(new CaptureGapDetector(number)) : gaps;
      gaps.add(bytes, cause);
    }
  }

  @Override
  public long deadline(long now) {
    // After a RST, the parsers say what it cut only when the flow is gone, a moment later.
    boolean undecided = connection != null && connection.awaitsReply && flow.state() == State.RESET;
    return run.prompt && !undecided ? findings.deadline(now) : NEVER;
  }

  @Override
  public void wake(long now) {
    findings.announceDue(now);
  }

  @Override
  public void close(long now) {
    findings.close(now);
  }
}
