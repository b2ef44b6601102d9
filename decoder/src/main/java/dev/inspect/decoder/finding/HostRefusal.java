package dev.inspect.decoder.finding;

import static dev.inspect.decoder.finding.HostWords.endpoint;
import static dev.inspect.decoder.finding.HostWords.holder;
import static java.util.Objects.requireNonNull;

import dev.inspect.capture.linux.HostSocket;
import dev.inspect.capture.linux.HostSockets;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import java.net.InetSocketAddress;
import java.util.List;

/**
 * Words a refusal at a port of this host on which a socket is open, so that "nothing listens" would
 * be wrong. If that socket is at another address, it is {@code wrong_address}.
 */
final class HostRefusal {
  private static final String REFUSED = "\"connection refused\"";
  private static final int MAX_NAMED = 3;

  private final Flow flow;
  private final Side side;
  private final Finding seen;

  /** {@code side} is the one that refused, and {@code seen} what the packets alone showed. */
  HostRefusal(Flow flow, Side side, Finding seen) {
    this.flow = flow;
    this.side = side;
    this.seen = seen;
  }

  Finding explain(List<HostSockets.OnPort> sockets) {
    if (sockets.isEmpty()) {
      return seen;
    }
    HostSocket socket = sockets.get(0).socket();
    String open = holder(socket) + " has a socket open on " + endpoint(socket.local());
    return switch (sockets.get(0).relation()) {
      case MATCHES ->
          word(seen.code(), "though " + open + ": a firewall rejects it, or NAT sends it elsewhere")
              .check("this host's rules with nft list ruleset");
      case MATCHES_NOW ->
          word(
                  seen.code(),
                  "and now " + open + ": it opened only just afterwards, or a firewall rejects it")
              .check("whether the " + side.other().word() + " starts too early");
      case OTHER_PEER ->
          word(
                  seen.code(),
                  "as "
                      + open
                      + " that is connected to "
                      + endpoint(requireNonNull(socket.peer()))
                      + ", and takes no one else's datagrams")
              .advise("Send from that address and port, or do not connect the receiver's socket.");
      // A client's port is chance, and under NAT the socket in question is not at this address.
      case OTHER_ADDRESS ->
          side == Side.CLIENT || flow.translatedEndpoint(side) != null
              ? seen
              : wrongAddress(sockets);
    };
  }

  private Finding wrongAddress(List<HostSockets.OnPort> sockets) {
    List<String> others =
        sockets.stream()
            .map(on -> holder(on.socket()) + " listens on " + endpoint(on.socket().local()))
            .distinct()
            .limit(MAX_NAMED)
            .toList();
    InetSocketAddress asked = HostWords.end(flow, side);
    int length = asked.getAddress().getAddress().length;
    boolean version =
        sockets.stream()
            .noneMatch(on -> on.socket().local().getAddress().getAddress().length == length);
    String cause = version ? "that is IPv" + (length == 4 ? 6 : 4) + " only" : "another address";
    InetSocketAddress bound = sockets.get(0).socket().local();
    // A client elsewhere cannot reach a loopback address, and "any" is not one to call.
    boolean reachable =
        !bound.getAddress().isAnyLocalAddress()
            && (asked.getAddress().isLoopbackAddress() || !bound.getAddress().isLoopbackAddress());
    return word(Code.WRONG_ADDRESS, "while " + String.join(" and ", others) + ": " + cause)
        .advise(
            "Bind the server to "
                + endpoint(asked)
                + " or to all addresses"
                + (length == 4 ? " (0.0.0.0)" : " (::)")
                + (reachable ? ", or have the client use " + endpoint(bound) + "." : "."));
  }

  private Finding word(Code code, String why) {
    List<Long> packets = seen.packets();
    String text =
        (flow.tcp() ? "The SYN" : "A datagram")
            + " was refused on "
            + flow.endpoint(side)
            + " "
            + Detector.cite(packets.get(0), packets.get(packets.size() - 1))
            + ", "
            + why
            + ".";
    return new Finding(code, text, packets).sees(side.other(), REFUSED);
  }
}
