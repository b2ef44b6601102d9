package dev.inspect.decoder.finding;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Segment;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.message.parse.Scan;
import java.util.List;
import java.util.Set;

/** {@code wrong_protocol}: the first bytes of the two sides do not go together. */
final class ProtocolDetector extends Detector {
  /** How nginx, Apache, Go, Tomcat and others say in plain HTTP that they wanted TLS. */
  private static final List<String> WANTS_TLS =
      List.of(
          "plain HTTP request was sent to HTTPS port",
          "plain HTTP to an SSL-enabled",
          "HTTP request to an HTTPS server",
          "host and port requires TLS");

  private static final Set<Integer> TLS_PORTS = Set.of(443, 8443);

  private final Flow flow;
  private final ConnectionFacts connection;
  private final Neighbours neighbours;
  private Greeting client = Greeting.UNKNOWN;
  private Greeting server = Greeting.UNKNOWN;
  private long clientPacket;
  private long serverPacket;
  private long askedAt;
  private boolean clientBinary;
  private boolean serverRefuses;
  private boolean serverPlainly;

  ProtocolDetector(Flow flow, ConnectionFacts connection, Neighbours neighbours) {
    this.flow = flow;
    this.connection = connection;
    this.neighbours = neighbours;
  }

  @Override
  void segment(Segment segment) {
    Side from = segment.from();
    if ((from == Side.CLIENT ? clientPacket : serverPacket) != 0
        || segment.length() == 0
        || flow.bytes(from) != segment.length()
        || !flow.startSeen(from)
        || flow.missing() > 0) {
      return;
    }
    String start = Greeting.start(segment.packet());
    if (from == Side.CLIENT) {
      client = Greeting.ofClient(start);
      clientPacket = segment.packet().number();
      askedAt = segment.now();
      // SSL 2's hello, which TLS servers once took, starts with its top bit.
      clientBinary = start.length() > 4 && start.charAt(0) < ' ' && !Scan.isSpace(start.charAt(0));
    } else {
      server = Greeting.ofServer(start);
      serverPacket = segment.packet().number();
      serverRefuses = start.startsWith(" 400", "HTTP/1.1".length()) || start.startsWith("\25");
      serverPlainly = start.length() > 4;
      if (serverRefuses
          && server == Greeting.HTTP
          && WANTS_TLS.stream().anyMatch(start::contains)) {
        server = Greeting.TLS;
      }
      if (server != Greeting.UNKNOWN) {
        neighbours.server(flow).speaks = server;
      }
    }
  }

  private boolean differ() {
    if (clientPacket == 0 || serverPacket == 0 || client == server) {
      return false;
    }
    return switch (client) {
      case TLS -> serverPlainly;
      case PROXY -> false;
      case UNKNOWN ->
          serverRefuses
              && (server == Greeting.TLS
                  ? !clientBinary && serverPacket > clientPacket
                  : clientBinary);
      default -> server != Greeting.UNKNOWN;
    };
  }

  /** What a server that hung up on the first bytes, without a word, is otherwise known to speak. */
  private Greeting silentServer() {
    if (client == Greeting.UNKNOWN
        || client == Greeting.PROXY
        || flow.bytes(Side.SERVER) > 0
        || flow.closedBy() != Side.SERVER
        || connection.closedAt - askedAt > SECOND) {
      return Greeting.UNKNOWN;
    }
    Greeting known = neighbours.server(flow).speaks;
    known =
        known == Greeting.UNKNOWN && TLS_PORTS.contains(flow.port(Side.SERVER))
            ? Greeting.TLS
            : known;
    // One server may speak both versions of HTTP, and one that starts with a banner would have.
    return (known == Greeting.TLS) != (client == Greeting.TLS) ? known : Greeting.UNKNOWN;
  }

  @Override
  long since() {
    return differ() || silentServer() != Greeting.UNKNOWN ? ALREADY : NEVER;
  }

  @Override
  Finding explain(long now) {
    boolean silent = serverPacket == 0;
    Greeting wanted = silent ? silentServer() : server;
    String evidence =
        silent
            ? "the server "
                + connection.closed()
                + " without a word; "
                + (neighbours.server(flow).speaks == wanted
                    ? "on other connections it speaks " + wanted.title
                    : "its port is one for TLS, unless its program failed on this request")
            : "the server's answer " + cite(serverPacket) + " shows that it speaks " + wanted.title;
    boolean aboutTls = client == Greeting.TLS || wanted == Greeting.TLS;
    return Finding.of(
            Code.WRONG_PROTOCOL,
            "The client spoke "
                + client.title
                + " "
                + cite(clientPacket)
                + ", and "
                + evidence
                + ".",
            clientPacket,
            silent ? connection.closePacket : serverPacket)
        .sees(
            Side.CLIENT,
            silent
                ? "\"empty reply\" or " + RESET_BY_PEER
                : client == Greeting.TLS
                    ? "\"wrong version number\""
                    : client == Greeting.HTTP && serverRefuses
                        ? "a 400 or an invalid response"
                        : "a protocol error")
        .check(
            !aboutTls
                ? "the port"
                : client == Greeting.TLS
                    ? "the port, or turn TLS off in the client (http:// for https://)"
                    : "the port, or turn TLS on in the client (https:// for http://)");
  }
}
