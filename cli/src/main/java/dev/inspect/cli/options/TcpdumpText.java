package dev.inspect.cli.options;

import dev.inspect.decoder.format.layout.PacketDetail;
import dev.inspect.decoder.format.layout.PacketDetail.Dump;
import dev.inspect.decoder.format.layout.TextOptions.Time;
import dev.inspect.decoder.view.View;
import java.util.List;
import picocli.CommandLine.Option;

/** tcpdump's flags for its text. The help leaves them to the manual. */
final class TcpdumpText {
  private static final List<Time> TIMES =
      List.of(Time.NONE, Time.EPOCH, Time.DELTA, Time.DATE, Time.RELATIVE);

  @Option(names = "-e", hidden = true)
  boolean[] link = {};

  @Option(names = "-S", hidden = true)
  boolean[] sequence = {};

  @Option(names = "-x", hidden = true)
  boolean[] hex = {};

  @Option(names = "-t", hidden = true)
  boolean[] time = {};

  /** What inspect always does: no name look-ups, prompt output. */
  @Option(
      names = {"-n", "-l", "-U"},
      hidden = true)
  boolean[] habits = {};

  void check(View view) {
    UsageException.require(time.length <= TIMES.size(), "-t goes up to -ttttt: or see --time");
    UsageException.require(
        view == View.PACKETS || link.length + sequence.length == 0,
        "-e and -S show a packet's headers: use --show packets");
  }

  Time time(Time otherwise) {
    return time.length == 0 ? otherwise : TIMES.get(time.length - 1);
  }

  /** {@code withText} is how often -X was given, which goes before -x. */
  PacketDetail detail(int withText) {
    Dump dump = Dump.NONE;
    if (withText > 1) {
      dump = Dump.FRAME_WITH_TEXT;
    } else if (withText == 0 && hex.length > 0) {
      dump = hex.length == 1 ? Dump.PACKET : Dump.FRAME;
    }
    return new PacketDetail(link.length > 0, sequence.length > 0, dump);
  }
}
