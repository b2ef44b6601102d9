package dev.inspect.cli.options;

import dev.inspect.capture.FrameSource;
import dev.inspect.cli.syntax.Flag;
import dev.inspect.cli.syntax.OptionGroup;
import dev.inspect.cli.syntax.OptionSet;
import java.util.List;

/** Whose traffic it is. */
final class ProcessOptions extends OptionSet {
  final List<String> wanted =
      repeated("--process", "NAME|PID", String.class, "Only a local program's traffic.");

  final Flag named = flag("--processes", "Name the local program on packets and flows.");

  ProcessOptions() {
    super(OptionGroup.SELECT);
  }

  void check(FrameSource source) {
    UsageException.require(
        source.live() || (!named.isSet() && wanted.isEmpty()),
        "a file does not say which program sent what: use --process and --processes with --iface");
  }
}
