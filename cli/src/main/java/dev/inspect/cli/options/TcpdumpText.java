package dev.inspect.cli.options;

import dev.inspect.cli.syntax.Flag;
import dev.inspect.cli.syntax.OptionGroup;
import dev.inspect.cli.syntax.OptionSet;
import dev.inspect.decoder.format.layout.PacketDetail;
import dev.inspect.decoder.format.layout.PacketDetail.Dump;
import dev.inspect.decoder.format.layout.TextOptions.Time;
import dev.inspect.decoder.view.View;
import java.util.List;

/** tcpdump's flags for its text. The help leaves them to the manual. */
final class TcpdumpText extends OptionSet {
  private static final List<Time> TIMES =
      List.of(Time.NONE, Time.EPOCH, Time.DELTA, Time.DATE, Time.RELATIVE);

  final Flag link = counted("-e", HIDDEN);

  final Flag sequence = counted("-S", HIDDEN);

  final Flag hex = counted("-x", HIDDEN);

  final Flag time = counted("-t", HIDDEN);

  /** What inspect always does: no name look-ups, prompt output. */
  final Flag habits = counted("-n -l -U", HIDDEN);

  TcpdumpText() {
    super(OptionGroup.FORMAT);
  }

  void check(View view) {
    UsageException.require(time.count() <= TIMES.size(), "-t goes up to -ttttt: or see --time");
    UsageException.require(
        view == View.PACKETS || link.count() + sequence.count() == 0,
        "-e and -S show a packet's headers: use --show packets");
  }

  Time time(Time otherwise) {
    return time.count() == 0 ? otherwise : TIMES.get(time.count() - 1);
  }

  /** {@code withText} is how often -X was given, which goes before -x. */
  PacketDetail detail(int withText) {
    Dump dump = Dump.NONE;
    if (withText > 1) {
      dump = Dump.FRAME_WITH_TEXT;
    } else if (withText == 0 && hex.isSet()) {
      dump = hex.count() == 1 ? Dump.PACKET : Dump.FRAME;
    }
    return new PacketDetail(link.isSet(), sequence.isSet(), dump);
  }
}
