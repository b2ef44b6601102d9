package dev.inspect.decoder.finding;

import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Segment;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.State;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.text.Units;
import org.jspecify.annotations.Nullable;

/** {@code reset} and {@code write_after_close}: what the first RST of a connection meant. */
final class ResetDetector extends Detector {
  private final Flow flow;
  private final SilenceDetector clientSilence;
  private final SilenceDetector serverSilence;
  private final BenignResets farewells = new BenignResets();
  private @Nullable Finding finding;
  private @Nullable Side closer;
  private boolean judged;
  private long finPacket;

  // What the other side has written since the FIN, and the closer has not acknowledged.
  private long latePacket;
  private long lateBytes;

  ResetDetector(Flow flow, SilenceDetector clientSilence, SilenceDetector serverSilence) {
    this.flow = flow;
    this.clientSilence = clientSilence;
    this.serverSilence = serverSilence;
  }

  @Override
  void segment(Segment segment) {
    if (segment.has(Packet.RST)) {
      finding = judged ? finding : judge(segment);
      judged = flow.state() != State.REFUSED;
      return;
    }
    boolean writes = segment.kind() == Segment.Kind.NEW && segment.length() > 0;
    if (writes) {
      farewells.wrote(flow, segment);
    }
    if (closer == null && segment.has(Packet.FIN)) {
      closer = segment.from();
      finPacket = segment.packet().number();
    } else if (closer == segment.from() && segment.acksAll()) {
      lateBytes = 0;
    } else if (closer == segment.from().other() && writes) {
      latePacket = lateBytes == 0 ? segment.packet().number() : latePacket;
      lateBytes += segment.length();
    }
  }

  private @Nullable Finding judge(Segment reset) {
    Side from = reset.from();
    if (flow.state() == State.REFUSED || farewells.endsLoadTest(flow, from)) {
      return null;
    }
    if (from == closer && lateBytes > 0) {
      return farewells.onlyClosedTls(from.other(), lateBytes) ? null : writeAfterClose(reset);
    }
    // A side that gives up on a silent peer sends RST, and the silence is the finding.
    boolean gaveUp =
        (from == Side.CLIENT ? clientSilence : serverSilence).stands(reset.now())
            || (reset.before() == State.OPENING
                && flow.packets(from) > 1
                && flow.packets(from.other()) == 0);
    return (reset.before().over() || gaveUp || farewells.closedTls()) ? null : reset(reset);
  }

  private Finding writeAfterClose(Segment reset) {
    long number = reset.packet().number();
    return Finding.of(
        Code.WRITE_AFTER_CLOSE,
        "The "
            + reset.from().other().word()
            + " wrote "
            + Units.bytes(lateBytes)
            + " "
            + cite(latePacket)
            + " after the "
            + reset.from().word()
            + " had closed "
            + cite(finPacket)
            + ", and drew a RST "
            + cite(number)
            + ": that write seemed to succeed, and the next fails with \"broken pipe\".",
        finPacket,
        latePacket,
        number);
  }

  private static Finding reset(Segment reset) {
    long number = reset.packet().number();
    return Finding.of(
        Code.RESET,
        "The "
            + reset.from().word()
            + " aborted the connection with RST "
            + cite(number)
            + ": its program closed or died with data unread, or set SO_LINGER to 0; or a"
            + " firewall or NAT sent it in its name.",
        number);
  }

  @Override
  long since() {
    return finding == null ? NEVER : ALREADY;
  }

  @Override
  Finding explain(long now) {
    return requireNonNull(finding);
  }
}
