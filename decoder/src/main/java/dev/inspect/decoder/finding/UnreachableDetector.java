package dev.inspect.decoder.finding;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.IcmpErrors;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.packet.Packet;
import org.jspecify.annotations.Nullable;

/** A datagram or a SYN that drew an ICMP "destination unreachable". */
final class UnreachableDetector extends Detector {
  private final Finding finding;
  private final @Nullable Side receiver;

  UnreachableDetector(Flow flow, Side from, Packet icmp) {
    // TCP itself refuses with a RST, so there the error is a firewall's whatever is listening.
    receiver = flow.tcp() ? null : from.other();
    long number = icmp.number();
    String drew = (flow.tcp() ? "The SYN" : "A datagram from the " + from.word()) + " drew ICMP ";
    String source = " from " + icmp.endpoints().sourceText() + " " + cite(number) + ": ";
    String target = flow.endpoint(from.other());
    if (IcmpErrors.port(icmp)) {
      boolean reply = !flow.tcp() && from == Side.SERVER && flow.packets(Side.CLIENT) > 0;
      String cause =
          flow.tcp()
              ? "a firewall rejects connections to " + target
              : reply
                  ? "the client had closed its socket, " + target + ", before this came"
                  : "nothing listens on " + target + ", or a firewall rejects it";
      Finding found =
          Finding.of(
              flow.tcp() ? Code.REFUSED : Code.PORT_UNREACHABLE,
              drew + "port unreachable" + source + cause + ".",
              number);
      finding =
          reply
              ? found.check("the client's timeout against the server's delay")
              : found
                  .sees(from, "\"connection refused\"")
                  .check(
                      flow.tcp()
                          ? "that firewall's reject rules"
                          : "the receiver's address and port with ss -lnu");
    } else {
      String cause =
          IcmpErrors.prohibited(icmp)
              ? "a firewall forbids traffic to " + target + "."
              : "there is no route to " + target + ", or its host is down.";
      finding =
          Finding.of(Code.UNREACHABLE, drew + "destination unreachable" + source + cause, number)
              .sees(from, "\"no route to host\" or \"network is unreachable\"")
              .check(
                  "the "
                      + (IcmpErrors.prohibited(icmp) ? "reject rules" : "routes and neighbours")
                      + " of "
                      + icmp.endpoints().sourceText());
    }
  }

  @Override
  long since() {
    return ALREADY;
  }

  @Override
  @Nullable Side suspect() {
    return receiver;
  }

  @Override
  Finding explain(long now) {
    return finding;
  }
}
