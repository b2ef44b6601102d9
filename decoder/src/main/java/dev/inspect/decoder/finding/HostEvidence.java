package dev.inspect.decoder.finding;

import static dev.inspect.decoder.finding.HostWords.endpoint;
import static dev.inspect.decoder.finding.HostWords.holder;

import dev.inspect.capture.linux.HostSocket;
import dev.inspect.capture.linux.HostSockets;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.text.Units;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Adds what this host's sockets say to one flow's findings. The host is asked once for each, when
 * it is first seen, as the socket may be gone by the flow's end.
 */
final class HostEvidence {
  private static final UnaryOperator<Finding> NOTHING = UnaryOperator.identity();

  private record Question(Code code, Side side) {}

  private final HostSockets host;
  private final Flow flow;
  private final Map<Question, UnaryOperator<Finding>> answers = new HashMap<>(2);
  private @Nullable HostSocket fullListener;

  HostEvidence(HostSockets host, Flow flow) {
    this.host = host;
    this.flow = flow;
  }

  /** {@code suspect} is the side whose socket the finding is about. */
  Finding add(Finding finding, @Nullable Side suspect) {
    // The queue has drained, and all that is left of it in the packets is their repeats.
    if (fullListener != null && finding.code() == Code.RETRANSMISSIONS) {
      return fullQueue(finding, fullListener);
    }
    Side side = finding.code() == Code.ACCEPT_QUEUE_FULL ? Side.SERVER : suspect;
    return side == null
        ? finding
        : answers.computeIfAbsent(new Question(finding.code(), side), this::ask).apply(finding);
  }

  private UnaryOperator<Finding> ask(Question question) {
    InetSocketAddress local = HostWords.end(flow, question.side);
    InetSocketAddress remote = HostWords.end(flow, question.side.other());
    if (!host.isOwn(local)) {
      return NOTHING;
    }
    switch (question.code) {
      case REFUSED, PORT_UNREACHABLE -> {
        List<HostSockets.OnPort> sockets = host.onPort(flow.tcp(), local, remote, flow.lastTime());
        return seen -> new HostRefusal(flow, question.side, seen).explain(sockets);
      }
      case UNANSWERED, ACCEPT_QUEUE_FULL -> {
        HostSocket listener = host.fullListener(local, remote, flow.firstTime(), flow.lastTime());
        fullListener = listener == null ? fullListener : listener;
        return listener == null ? NOTHING : seen -> fullQueue(seen, listener);
      }
      case HALF_CLOSED, ZERO_WINDOW -> {
        HostSocket socket = host.connection(local, remote);
        if (socket == null) {
          return NOTHING;
        }
        if (socket.state() != HostSocket.State.UNACCEPTED) {
          return seen -> held(seen, question.side, socket);
        }
        HostSocket listener =
            host.onPort(true, local, remote, flow.lastTime()).stream()
                .filter(on -> on.relation() != HostSockets.Relation.OTHER_ADDRESS)
                .map(HostSockets.OnPort::socket)
                .findFirst()
                .orElse(null);
        return seen -> unaccepted(seen, listener);
      }
      default -> {
        return NOTHING;
      }
    }
  }

  /** The host leaves no doubt, so the other causes that the packets allow are dropped. */
  private static Finding fullQueue(Finding seen, HostSocket listener) {
    String evidence =
        seen.evidence()
            + ": the accept queue of "
            + endpoint(listener.local())
            + " was full, with "
            + listener.queued()
            + " waiting and a limit of "
            + listener.limit()
            + ", as "
            + holder(listener)
            + " did not call accept in time.";
    return new Finding(Code.ACCEPT_QUEUE_FULL, evidence, seen.packets())
        .sees(Side.CLIENT, "a hang, and then a timeout")
        .check("what blocks that program; for bursts, raise its backlog and net.core.somaxconn");
  }

  private static Finding held(Finding seen, Side side, HostSocket socket) {
    String end = "The " + side.word() + "'s socket is held by " + holder(socket);
    if (seen.code() == Code.HALF_CLOSED) {
      return socket.state() == HostSocket.State.CLOSE_WAIT ? seen.adding(end + ".") : seen;
    }
    String unread =
        socket.queued() == 0 ? "" : ", with " + Units.bytes(socket.queued()) + " unread";
    return socket.state() == HostSocket.State.ORPHANED ? seen : seen.adding(end + unread + ".");
  }

  /** A program can neither leak nor read a socket that it has never had. */
  private static Finding unaccepted(Finding seen, @Nullable HostSocket listener) {
    String text =
        seen.evidence()
            + ": the connection waits in the accept queue, as "
            + (listener == null ? "the server" : holder(listener))
            + " has not accepted it.";
    return new Finding(seen.code(), text, seen.packets())
        .sees(Side.CLIENT, "a hang")
        .check("what blocks that program");
  }
}
