package dev.inspect.decoder.protocol.nats;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Request;
import dev.inspect.decoder.message.parse.Requests;
import org.jspecify.annotations.Nullable;

/** What both directions of a connection know: its requests, and who is at its ends. */
final class NatsLink {
  enum Kind {
    CLIENT,
    ROUTE,
    /** A route that carries one account, and so does not name it. */
    PINNED_ROUTE,
    /** It carries messages one way, so that replies come on another connection. */
    GATEWAY,
    LEAF
  }

  final Requests<Request> requests;

  /** Null until there is a sign of it. */
  @Nullable Kind kind;

  NatsLink(Account account) {
    requests = new Requests<>(account);
  }

  /** Learns from the JSON of an INFO or a CONNECT. Later ones may be about other links. */
  void greeted(boolean connects, String json) {
    if (connects && json.contains("\"gateway\":")) {
      kind = Kind.GATEWAY;
    } else if (!connects && json.contains("\"route_account\":") && !json.contains("_reqid\":")) {
      kind = Kind.PINNED_ROUTE;
    } else if (connects && kind == null) {
      kind = json.contains("\"lnoc\":") ? Kind.ROUTE : Kind.CLIENT;
    }
  }

  /** Learns from an operation. Routes pass on those of leaf nodes, but not the other way. */
  void saw(String operation) {
    char first = operation.charAt(0);
    if (first == 'a') {
      kind = Kind.GATEWAY;
    } else if (first == 'l' && kind == Kind.CLIENT) {
      kind = Kind.LEAF;
    } else if (first == 'r' && (kind == Kind.CLIENT || kind == Kind.LEAF)) {
      kind = Kind.ROUTE;
    }
  }

  /** Whether one reply to a message is to be expected on this connection. */
  boolean awaitsReply(Publication sent) {
    String reply = sent.reply();
    // JetStream's reply subjects are for acknowledgements, which many consumers never send.
    if (reply.isEmpty() || reply.startsWith("$JS.ACK.")) {
      return false;
    }
    // Servers ask their own questions of all the others, of which any number may answer.
    return !sent.betweenServers()
        || !(kind == Kind.GATEWAY || reply.startsWith("_GR_.") || sent.subject().startsWith("$"));
  }
}
