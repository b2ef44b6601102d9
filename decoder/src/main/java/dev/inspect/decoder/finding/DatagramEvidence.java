package dev.inspect.decoder.finding;

import static java.util.Objects.requireNonNull;

import dev.inspect.capture.linux.HostSockets;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.IcmpErrors;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.packet.Endpoints;
import dev.inspect.decoder.packet.Packet;
import org.jspecify.annotations.Nullable;

/**
 * Gives a UDP flow's datagrams to its own detectors, and to that of a flow which they may answer.
 */
final class DatagramEvidence {
  private static final int DNS_PORT = 53;

  private final Flow flow;
  private final Neighbours neighbours;
  private final FlowFindings findings;
  private final @Nullable HostSockets host;
  private @Nullable OverflowDetector clientOverflow;
  private @Nullable OverflowDetector serverOverflow;
  private @Nullable StrayReplyDetector own;
  private @Nullable FragmentDetector clientFragments;
  private @Nullable FragmentDetector serverFragments;
  private long askedAt;

  /** Whether these datagrams are the replies that another flow waits for. */
  private boolean stray;

  DatagramEvidence(Flow flow, Diagnoses run, FlowFindings findings) {
    this.flow = flow;
    neighbours = run.neighbours;
    host = run.host;
    this.findings = findings;
  }

  void datagram(Side from, Packet packet, long now) {
    askedAt = from == Side.CLIENT ? now : askedAt;
    if (host != null) {
      watchSocket(host, from, packet, now);
    }
    if (flow.packets(from.other()) > 0) {
      neighbours.sawReplies = true;
      return;
    }
    claim(from, packet.endpoints(), false);
    if (flow.packets(from) == 1) {
      own = StrayReplyDetector.of(flow, from, packet);
      if (own == null) {
        findings.ruleOut(Code.DNS_UNANSWERED);
      } else {
        findings.add(own);
      }
    }
    if (own != null) {
      own.datagram(from, packet, now, neighbours);
    }
  }

  /** Takes the detector of the flow's first datagram, in place of that datagram. */
  void adopt(StrayReplyDetector first) {
    own = first;
    findings.add(first);
    askedAt = first.asker() == Side.CLIENT ? first.askedAt() : 0;
  }

  private void watchSocket(HostSockets sockets, Side from, Packet packet, long now) {
    OverflowDetector detector = from == Side.CLIENT ? clientOverflow : serverOverflow;
    // It asks again each time the count doubles, as the address may be new to the host.
    if (detector == null
        && Long.bitCount(flow.packets(from)) == 1
        && sockets.receivesAt(HostWords.end(flow, from.other()))) {
      detector = new OverflowDetector(sockets, flow, from);
      clientOverflow = from == Side.CLIENT ? detector : clientOverflow;
      serverOverflow = from == Side.CLIENT ? serverOverflow : detector;
      findings.add(detector);
    }
    if (detector != null) {
      detector.datagram(packet, now);
    }
  }

  private void claim(Side from, Endpoints ends, boolean refused) {
    StrayReplyDetector asker = neighbours.asker(ends);
    stray |=
        asker != null && asker.claims(flow, from, flow.lastPacket(), flow.timers().now(), refused);
  }

  /** Whether an ICMP error about a datagram is another flow's finding, or none. */
  boolean explainsRefusal(Side from, Packet icmp) {
    if (!stray && flow.packets(from.other()) == 0 && IcmpErrors.port(icmp)) {
      claim(from, requireNonNull(icmp.quoted()).endpoints(), true);
    }
    // A resolver that asks several servers at once closes its socket at the first answer.
    boolean surplus =
        from == Side.SERVER
            && flow.port(from) == DNS_PORT
            && flow.packets(Side.CLIENT) > 0
            && flow.timers().now() - askedAt < Detector.SECOND;
    return stray || surplus;
  }

  void fragmentsLost(Side from, long firstPacket, long lastPacket, boolean reported) {
    FragmentDetector detector = from == Side.CLIENT ? clientFragments : serverFragments;
    if (detector == null) {
      detector = new FragmentDetector(from, firstPacket, this::allAnswered);
      clientFragments = from == Side.CLIENT ? detector : clientFragments;
      serverFragments = from == Side.CLIENT ? serverFragments : detector;
      findings.add(detector);
    }
    detector.add(lastPacket, reported);
  }

  /** If a request that we saw only part of was answered, it is the capture that lacks fragments. */
  private boolean allAnswered() {
    return clientFragments != null && flow.packets(Side.CLIENT) == flow.packets(Side.SERVER);
  }
}
