package dev.inspect.decoder.finding;

import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Segment;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.memory.Footprint;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Request;
import dev.inspect.decoder.message.parse.Role;
import dev.inspect.decoder.text.Units;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * {@code no_response} and {@code cut_short}: a connection or a call that ended before its reply.
 */
final class ReplyDetector extends Detector {
  /** The oldest requests say enough. */
  private static final int MAX_WAITING = 32;

  private static final int WAITING_COST = 128;

  /** A client that closes sooner has changed its mind, or still listens; it has not given up. */
  private static final long PATIENCE = 180 * MILLISECOND;

  private static final long AT_ONCE = 50 * MILLISECOND;

  /** Room for what a server sends unasked, such as settings or tickets. */
  private static final int CHATTER = 1024;

  private static final class Waiting {
    final Request request;
    boolean whole;
    long packet;
    long at;

    /** How much each side had sent by the end of the request. */
    long clientBytes;

    long serverBytes;
    long replyPacket;
    long replyAt = NEVER;

    Waiting(Request request) {
      this.request = request;
    }

    /** It may outlast the parser's own record of the request. */
    long cost() {
      return WAITING_COST + Footprint.of(request.label());
    }
  }

  private final Flow flow;
  private final Account account;
  private final ConnectionFacts connection;
  private final Deque<Waiting> waiting = new ArrayDeque<>(2);

  /** The request whose reply came after the client had closed. */
  private @Nullable Waiting late;

  /** What the server had sent by its last message, and by the first FIN or RST. */
  private long repliedBytes;

  private long bytesAtClose = -1;
  private long acknowledgedAtClose;

  private @Nullable Finding finding;
  private @Nullable Finding cutBeforeClose;
  private boolean clientClosedTls;

  ReplyDetector(Flow flow, Account account, ConnectionFacts connection) {
    this.account = account;
    this.flow = flow;
    this.connection = connection;
  }

  void forgetRequests() {
    waiting.forEach(call -> account.charge(-call.cost()));
    waiting.clear();
    connection.awaitsReply = false;
  }

  void message(Side from, Message message) {
    Role role = role(message);
    Waiting call = find(message.request());
    if (role == Role.ABORT) {
      abort(from, call);
    } else if (from == Side.CLIENT && role == Role.REQUEST) {
      ask(call, message);
    } else if (from == Side.SERVER && (role == Role.PART || role == Role.REPLY)) {
      reply(call, message);
    }
    connection.awaitsReply = !waiting.isEmpty();
  }

  private void remove(@Nullable Waiting call) {
    if (call != null && waiting.remove(call)) {
      account.charge(-call.cost());
    }
  }

  /** With keys, a handshake's call is left open for an alert, though its hello is answered. */
  private static Role role(Message message) {
    return message.role() == Role.PART && message.protocol().equals("tls")
        ? Role.REPLY
        : message.role();
  }

  /** Takes a decrypted close_notify, which ends a reply as a FIN does. */
  void closedTls(Side from) {
    clientClosedTls |= from == Side.CLIENT;
    finding = finding == null && from == Side.SERVER ? cutBeforeClose : finding;
  }

  private @Nullable Waiting find(@Nullable Request request) {
    for (Waiting call : waiting) {
      if (call.request == request) {
        return call;
      }
    }
    return null;
  }

  private void ask(@Nullable Waiting known, Message message) {
    Request request = message.request();
    if (request == null
        || request.ended()
        || request.patient()
        || (known == null && waiting.size() == MAX_WAITING)) {
      return;
    }
    Waiting call = known == null ? new Waiting(request) : known;
    if (known == null) {
      waiting.add(call);
      account.charge(call.cost());
    }
    call.whole = message.cutoff() == null;
    call.packet = flow.lastPacket();
    call.at = flow.timers().now();
    call.clientBytes = flow.bytes(Side.CLIENT);
    call.serverBytes = flow.bytes(Side.SERVER);
  }

  private void reply(@Nullable Waiting call, Message message) {
    repliedBytes = flow.bytes(Side.SERVER);
    connection.openEnded |= message.openEnded();
    if (call != null && call.replyAt == NEVER) {
      call.replyPacket = flow.lastPacket();
      call.replyAt = flow.timers().now();
      if (late == null && gaveUp(call) && call.serverBytes == bytesAtClose) {
        late = call;
      }
    }
    Cutoff cutoff = message.cutoff();
    Request request = message.request();
    cutBeforeClose = null;
    if (cutoff != null
        && cutoff.equals(Cutoff.ENDED)
        && finding == null
        && (request == null || !request.patient())) {
      Finding cut = cutShort(request, message.payload());
      finding = flow.closedBy() == Side.SERVER ? cut : null;
      cutBeforeClose =
          flow.closedBy() == null && !clientClosedTls && !message.openEnded() ? cut : null;
    }
    if (role(message) == Role.REPLY) {
      if (request != null) {
        request.end();
      }
      connection.openEnded = message.openEnded();
      remove(call);
    }
  }

  @Override
  void segment(Segment segment) {
    if (bytesAtClose < 0 && connection.closePacket != 0) {
      bytesAtClose = flow.bytes(Side.SERVER);
      acknowledgedAtClose = flow.acknowledged(Side.CLIENT);
    }
  }

  private void abort(Side from, @Nullable Waiting call) {
    if (call == null) {
      return;
    }
    remove(call);
    call.request.end();
    long waited = flow.timers().now() - call.at;
    if (finding == null
        && from == Side.CLIENT
        && call.replyAt == NEVER
        && arrived(call)
        && waited >= PATIENCE) {
      finding =
          gaveUp(call, "cancelled it " + cite(flow.lastPacket()), flow.lastPacket(), waited, "");
    }
  }

  /** A request that reaches a server after it has closed is a write after close. */
  private boolean arrived(Waiting call) {
    return call.whole
        && (flow.closedBy() == Side.SERVER ? acknowledgedAtClose : flow.acknowledged(Side.CLIENT))
            >= call.clientBytes;
  }

  private boolean gaveUp(Waiting call) {
    return flow.closedBy() == Side.CLIENT
        && connection.closePacket != 0
        && connection.closedAt - call.at >= PATIENCE;
  }

  /** Parsers give what they hold only at the end, so until then any byte may be a reply's. */
  private @Nullable Waiting unanswered(long unreadAllowed) {
    Waiting call = waiting.peek();
    if (call == null
        || call.replyAt != NEVER
        || !arrived(call)
        || flow.bytes(Side.SERVER) - Math.max(call.serverBytes, repliedBytes) > unreadAllowed) {
      return null;
    }
    return flow.closedBy() == Side.SERVER || gaveUp(call) ? call : null;
  }

  private boolean cameTooLate() {
    return late != null && arrived(late) && flow.acknowledged(Side.SERVER) <= late.serverBytes;
  }

  @Override
  long since() {
    return finding != null
            || cameTooLate()
            || (connection.closePacket != 0 && unanswered(0) != null)
        ? ALREADY
        : NEVER;
  }

  @Override
  boolean stands(long now) {
    return finding != null || cameTooLate() || unanswered(CHATTER) != null || unfinished() != null;
  }

  /** A reply in parts, such as rows, of which the last never came. */
  private @Nullable Waiting unfinished() {
    Waiting call = waiting.peek();
    return call != null && call.replyAt != NEVER && flow.closedBy() == Side.SERVER ? call : null;
  }

  @Override
  Finding explain(long now) {
    if (finding != null) {
      return finding;
    }
    Waiting call = cameTooLate() ? late : unanswered(CHATTER);
    if (call == null) {
      return cutShort(requireNonNull(unfinished()).request, null);
    }
    long waited = Math.max(0, connection.closedAt - call.at);
    if (!gaveUp(call)) {
      return closedWithoutReply(call, waited);
    }
    String after =
        call == late
            ? " The reply came "
                + Units.duration(call.replyAt - call.at)
                + " after the request "
                + cite(call.replyPacket)
                + "."
            : "";
    return gaveUp(call, connection.closed(), connection.closePacket, waited, after);
  }

  private static String received(Waiting call) {
    return "The server's host acknowledged "
        + quote(call.request.label())
        + " "
        + cite(call.packet);
  }

  private static Finding gaveUp(Waiting call, String how, long packet, long waited, String after) {
    return Finding.of(
            Code.NO_RESPONSE,
            received(call)
                + ", and with no reply for "
                + Units.duration(waited)
                + " the client "
                + how
                + ": the network delivered it, and the server's program was stuck or too slow."
                + after,
            call.packet,
            packet)
        .sees(Side.CLIENT, "its own timeout")
        .check("what the server was waiting for");
  }

  private Finding closedWithoutReply(Waiting call, long waited) {
    String event = ", and " + Units.duration(waited) + " later the server " + connection.closed();
    boolean atOnce = call.serverBytes == 0 && waited < AT_ONCE;
    String cause =
        atOnce
            ? "its program failed or refused the request, or it expects another protocol, such as TLS."
            : "its program crashed, or timed the request out.";
    return Finding.of(
            Code.NO_RESPONSE,
            received(call) + event + " with no reply: " + cause,
            call.packet,
            connection.closePacket)
        .sees(
            Side.CLIENT,
            connection.closedByReset
                ? RESET_BY_PEER
                : "\"empty reply from server\" or \"socket hang up\"")
        .check("the server's log");
  }

  private Finding cutShort(@Nullable Request request, @Nullable Payload body) {
    // The parser learns of a FIN before the detectors do.
    boolean known = connection.closePacket != 0;
    long packet = known ? connection.closePacket : flow.lastPacket();
    return Finding.of(
            Code.CUT_SHORT,
            "The server "
                + (known ? connection.closed() : "closed " + cite(packet))
                + " inside its reply"
                + (request == null ? "" : " to " + quote(request.label()))
                + (body == null || body.length() <= 0
                    ? ""
                    : ", whose body was to have " + Units.bytes(body.length()))
                + ": its program died or timed out while it wrote, or it announced more than it sent.",
            packet)
        .sees(
            Side.CLIENT,
            connection.closedByReset
                ? RESET_BY_PEER
                : "\"transfer closed with bytes remaining\" or \"unexpected EOF\"")
        .check("the server's log");
  }
}
