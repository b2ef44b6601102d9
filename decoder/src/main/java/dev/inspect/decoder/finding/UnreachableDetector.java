package dev.inspect.decoder.finding;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.IcmpErrors;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.packet.Packet;

/** A datagram or a SYN that drew an ICMP "destination unreachable". */
final class UnreachableDetector extends Detector {
  private final Finding finding;

  UnreachableDetector(Flow flow, Side from, Packet icmp) {
    long number = icmp.number();
    String drew = (flow.tcp() ? "The SYN" : "A datagram from the " + from.word()) + " drew ICMP ";
    String source = " from " + icmp.endpoints().sourceText() + " " + cite(number) + ": ";
    String target = flow.endpoint(from.other());
    if (IcmpErrors.port(icmp)) {
      String cause =
          flow.tcp()
              ? "a firewall rejects connections to " + target
              : "nothing listens on " + target;
      String text =
          drew + "port unreachable" + source + cause + ". The sender sees \"connection refused\".";
      finding = Finding.of(flow.tcp() ? Code.REFUSED : Code.PORT_UNREACHABLE, text, number);
    } else {
      String cause =
          IcmpErrors.prohibited(icmp)
              ? "a firewall forbids traffic to " + target + "."
              : "there is no route to " + target + ", or its host is down.";
      finding =
          Finding.of(Code.UNREACHABLE, drew + "destination unreachable" + source + cause, number);
    }
  }

  @Override
  long since() {
    return ALREADY;
  }

  @Override
  Finding explain(long now) {
    return finding;
  }
}
