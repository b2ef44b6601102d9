package dev.inspect.decoder.finding;

import dev.inspect.capture.RelayCause;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.packet.Packet;
import org.jspecify.annotations.Nullable;

/**
 * What a proxy or a tunnel knew when it failed a client. Its headers are made up, so this takes the
 * place of whatever the other detectors would read into them.
 */
final class RelayFailure extends Detector {
  private static final String SEES_RESET = ", which sees \"connection reset by peer\"";

  private final Finding finding;

  private RelayFailure(Finding finding) {
    this.finding = finding;
  }

  /**
   * The failure that a packet tells of, if any.
   *
   * @param guesses the flow's detectors, which have seen the packet
   */
  static @Nullable RelayFailure of(Flow flow, Side from, Packet packet, Detector[] guesses) {
    RelayCause cause = RelayCause.of(packet.frame());
    if (cause == null) {
      return null;
    }
    // The relay cannot tell a lost request from TLS's closing alert, and the detectors can.
    if (cause.kind() == RelayCause.Kind.WRITE_AFTER_CLOSE && !anyHolds(guesses)) {
      return null;
    }
    String text =
        event(cause, from) + " " + cite(packet.number()) + ": " + cause.kind().cure() + ".";
    return new RelayFailure(Finding.of(code(cause, flow.tcp()), text, packet.number()));
  }

  private static boolean anyHolds(Detector[] guesses) {
    for (Detector guess : guesses) {
      if (guess.since() == ALREADY) {
        return true;
      }
    }
    return false;
  }

  private static Code code(RelayCause cause, boolean tcp) {
    return switch (cause.kind()) {
      case REFUSED -> tcp ? Code.REFUSED : Code.PORT_UNREACHABLE;
      case SOCKET_MISSING, FORBIDDEN, AGENT_REFUSED -> tcp ? Code.REFUSED : Code.UNREACHABLE;
      case TIMED_OUT, BACKLOG_FULL -> Code.UNANSWERED;
      case UNRESOLVED, UNREACHABLE -> Code.UNREACHABLE;
      case VANISHED -> Code.PEER_VANISHED;
      case WRITE_AFTER_CLOSE -> Code.WRITE_AFTER_CLOSE;
      case OUT_OF_FILES,
          DENIED,
          BAD_REQUEST,
          BAD_BODY,
          QUEUED,
          IDLE,
          NO_AGENT,
          AGENT_FULL,
          AGENT_STOPPING,
          LINK_LOST ->
          Code.RELAY_FAILED;
    };
  }

  private static String event(RelayCause cause, Side from) {
    String target = cause.target();
    String detail = cause.detail().isEmpty() ? "" : ", " + cause.detail();
    String peer = from.word() + (target.isEmpty() ? "" : " " + target);
    return switch (cause.kind()) {
      case REFUSED,
          TIMED_OUT,
          UNRESOLVED,
          UNREACHABLE,
          SOCKET_MISSING,
          FORBIDDEN,
          BACKLOG_FULL,
          OUT_OF_FILES ->
          "The relay could not reach " + target + detail;
      case DENIED -> "The proxy's rules deny " + target + ", so it answered 403";
      case BAD_REQUEST -> "The client sent what is not a request for a proxy, which answered 400";
      case BAD_BODY ->
          "The proxy could not find the end of a request's body, and reset the client" + SEES_RESET;
      case QUEUED ->
          "The client waited for the relay to have room"
              + detail
              + ", and had closed before it was served";
      case IDLE ->
          "Nothing passed for too long" + detail + ", so the relay reset the client" + SEES_RESET;
      case VANISHED ->
          "The "
              + peer
              + " stopped answering"
              + detail
              + ", so the relay reset the "
              + from.other().word()
              + SEES_RESET;
      case WRITE_AFTER_CLOSE ->
          "The "
              + from.other().word()
              + " wrote after the "
              + peer
              + " had closed"
              + detail
              + "; that write seemed to succeed, and the next fails with \"broken pipe\"";
      case NO_AGENT -> "No agent is connected, so the tunnel reset the client" + SEES_RESET;
      case AGENT_FULL ->
          "The agent is at its limit of connections, so the tunnel reset the client" + SEES_RESET;
      case AGENT_STOPPING -> "The agent is stopping, so the tunnel reset the client" + SEES_RESET;
      case AGENT_REFUSED -> "The agent's target refused, or else the agent is full or stopping";
      case LINK_LOST ->
          "The tunnel's link was lost"
              + detail
              + ", so the tunnel reset the "
              + from.other().word()
              + SEES_RESET;
    };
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
