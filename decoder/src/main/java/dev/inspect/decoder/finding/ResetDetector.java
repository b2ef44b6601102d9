package dev.inspect.decoder.finding;

import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Segment;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.State;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.text.Units;
import org.jspecify.annotations.Nullable;

/** {@code reset} and {@code write_after_close}: what the end of a connection meant. */
final class ResetDetector extends Detector {
  /** A pause after which a RST tells of a forgotten connection. */
  private static final long SILENCE = SECOND;

  /** A write after such a pause is a new request, and not the tail of an exchange. */
  private static final long PAUSE = 100 * MILLISECOND;

  private final Flow flow;
  private final ConnectionFacts connection;
  private final SilenceDetector clientSilence;
  private final SilenceDetector serverSilence;
  private final BenignResets benign = new BenignResets();
  private @Nullable Finding finding;
  private @Nullable Side closer;
  private boolean judged;
  private long finPacket;
  private String closedBy = "";

  // The latest bytes or probe that followed a pause, while they are not acknowledged.
  private long activeAt;
  private @Nullable Side waker;
  private long wakePacket;
  private long pause;
  private boolean probed;

  // What the client has written and the server has not acknowledged; after a FIN, what the other
  // side has written and the closer has not.
  private long latePacket;
  private long lateBytes;
  private boolean crossed;

  /** What the client wrote that the server's FIN left unacknowledged, whatever came of it later. */
  private long racedBytes;

  ResetDetector(
      Flow flow,
      ConnectionFacts connection,
      SilenceDetector clientSilence,
      SilenceDetector serverSilence) {
    this.flow = flow;
    this.connection = connection;
    this.clientSilence = clientSilence;
    this.serverSilence = serverSilence;
    activeAt = flow.timers().now();
  }

  @Override
  void segment(Segment segment) {
    if (segment.has(Packet.RST)) {
      finding = judged ? finding : judge(segment);
      judged = flow.state() != State.REFUSED;
      return;
    }
    Side from = segment.from();
    boolean writes =
        (segment.kind() == Segment.Kind.NEW
                || (segment.kind() == Segment.Kind.LATE && closer == from.other()))
            && segment.length() > 0;
    notePause(segment, writes);
    if (writes) {
      benign.wrote(flow, segment);
    }
    if (from == (closer == null ? Side.SERVER : closer)) {
      lateBytes =
          segment.acksAll() || flow.acknowledged(from.other()) >= flow.bytes(from.other())
              ? 0
              : lateBytes;
    } else if (writes) {
      latePacket = lateBytes == 0 && racedBytes == 0 ? segment.packet().number() : latePacket;
      racedBytes += closer == Side.SERVER ? segment.length() : 0;
      lateBytes += segment.length();
    }
    if (closer == null
        && (segment.has(Packet.FIN)
            || (from == Side.SERVER && benign.alerted(from) && !benign.alerted(Side.CLIENT)))) {
      close(segment);
    }
  }

  /** Takes the first FIN, or the alert with which the server closes TLS. */
  private void close(Segment segment) {
    closer = segment.from();
    finPacket = segment.packet().number();
    closedBy = segment.has(Packet.FIN) ? "FIN " : "closing alert ";
    long inFlight =
        closer == Side.SERVER
            ? Math.min(lateBytes, flow.bytes(Side.CLIENT) - flow.acknowledged(Side.CLIENT))
            : 0;
    crossed = inFlight > 0 && waker == Side.CLIENT && !benign.alerted(Side.CLIENT);
    // The last few bytes of an exchange, such as HTTP/2's acknowledgments, may always cross a
    // close.
    lateBytes =
        crossed || connection.awaitsReply || inFlight > BenignResets.LAST_WORDS ? inFlight : 0;
    racedBytes = lateBytes;
  }

  private void notePause(Segment segment, boolean writes) {
    boolean probes = segment.kind() == Segment.Kind.PROBE;
    if ((writes || probes) && waker == null && segment.now() - activeAt >= PAUSE) {
      waker = segment.from();
      wakePacket = segment.packet().number();
      pause = segment.now() - activeAt;
      probed = probes;
    } else if (waker == segment.from().other() && segment.acksAll()) {
      waker = null;
    }
    activeAt = segment.now();
  }

  private @Nullable Finding judge(Segment reset) {
    Side from = reset.from();
    boolean left = connection.openEnded && from == Side.CLIENT && flow.closedBy() == Side.CLIENT;
    if (flow.state() == State.REFUSED || left || benign.endsLoadTest(flow, from)) {
      return null;
    }
    if (from == closer && lateBytes > 0) {
      return lostWords() ? writeAfterClose(reset.packet().number()) : null;
    }
    // A side that gives up on a silent peer sends RST, and the silence is the finding.
    boolean gaveUp =
        (from == Side.CLIENT ? clientSilence : serverSilence).stands(reset.now())
            || (reset.before() == State.OPENING
                && flow.packets(from) > 1
                && flow.packets(from.other()) == 0);
    return (reset.before().over() || gaveUp || benign.closedTls()) ? null : reset(reset);
  }

  /** Whether the late bytes did more than close TLS. */
  private boolean lostWords() {
    return crossed || !benign.onlyClosedTls(requireNonNull(closer).other(), lateBytes);
  }

  /**
   * Whether a request crossed the server's FIN and drew no RST. A server that has only shut its
   * writing side even acknowledges it; that is sound unless a reply is due.
   */
  private boolean lostRace() {
    boolean request =
        connection.awaitsReply
            || (benign.alerted(Side.SERVER)
                && !benign.onlyClosedTls(Side.CLIENT, racedBytes)
                && racedBytes > BenignResets.SMALL_RECORD);
    return racedBytes > 0
        && (request
            || (crossed
                && (lateBytes > 0 || benign.alerted(Side.SERVER))
                && flow.state() == State.CLOSED));
  }

  /** {@code resetPacket} is 0 if none was seen. */
  private Finding writeAfterClose(long resetPacket) {
    Side closed = requireNonNull(closer);
    String writer = "The " + closed.other().word() + " wrote ";
    String drew = resetPacket == 0 ? "" : ", and drew a RST " + cite(resetPacket);
    long[] packets = {finPacket, latePacket, resetPacket == 0 ? finPacket : resetPacket};
    if (latePacket < finPacket) {
      return Finding.of(
              Code.WRITE_AFTER_CLOSE,
              writer
                  + Units.bytes(Math.max(lateBytes, racedBytes))
                  + " "
                  + cite(latePacket)
                  + " as the server was closing, whose "
                  + closedBy
                  + cite(finPacket)
                  + " left them unacknowledged"
                  + drew
                  + (crossed
                      ? ": the server's idle timeout ran out just as the connection was used again."
                      : ": the server did not wait for all of the request."),
              packets)
          .sees(Side.CLIENT, "\"socket hang up\" or " + RESET_BY_PEER)
          .advise(
              crossed
                  ? "Keep the client's idle timeout below the server's, or retry."
                  : "Check the server's reply and its log.");
    }
    return Finding.of(
            Code.WRITE_AFTER_CLOSE,
            writer
                + Units.bytes(Math.max(lateBytes, racedBytes))
                + " "
                + cite(latePacket)
                + " after the "
                + closed.word()
                + " had closed "
                + cite(finPacket)
                + drew
                + ": that write seemed to succeed, and was lost.",
            packets)
        .sees(closed.other(), "\"broken pipe\" at its next write")
        .advise(
            closed == Side.SERVER
                ? "Keep the client's idle timeout below the server's."
                : "Check why the client closed early.");
  }

  private Finding reset(Segment reset) {
    long number = reset.packet().number();
    Side from = reset.from();
    if (waker == from.other() && pause >= SILENCE) {
      return Finding.of(
              Code.RESET,
              "A RST "
                  + cite(number)
                  + " answered the "
                  + from.other().word()
                  + "'s first "
                  + (probed ? "keep-alive " : "write ")
                  + cite(wakePacket)
                  + " after "
                  + Units.duration(pause)
                  + " of silence: a NAT, firewall or load balancer had forgotten the idle connection, or the "
                  + from.word()
                  + "'s host had restarted.",
              wakePacket,
              number)
          .sees(from.other(), RESET_BY_PEER)
          .advise("Send keep-alives more often than that, or close idle connections sooner.");
    }
    return Finding.of(
            Code.RESET,
            "The "
                + from.word()
                + " aborted the connection with RST "
                + cite(number)
                + ": its program closed or died with data unread, or set SO_LINGER to 0; or a firewall or NAT sent it in its name.",
            number)
        .sees(from.other(), RESET_BY_PEER)
        .check("the " + from.word() + "'s log");
  }

  @Override
  long since() {
    return finding != null || (flow.state() == State.CLOSED && lostRace()) ? ALREADY : NEVER;
  }

  @Override
  boolean stands(long now) {
    return finding != null || lostRace();
  }

  @Override
  Finding explain(long now) {
    return finding != null ? finding : writeAfterClose(0);
  }
}
