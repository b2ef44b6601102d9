package dev.inspect.cli.options;

import dev.inspect.capture.FrameSink;
import dev.inspect.capture.FrameSource;
import dev.inspect.capture.file.TcpdumpRotation;
import dev.inspect.capture.linux.LocalZone;
import dev.inspect.cli.run.Console;
import dev.inspect.cli.syntax.Option;
import dev.inspect.cli.syntax.OptionGroup;
import dev.inspect.cli.syntax.OptionSet;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** tcpdump's flags for rotating files. The help leaves them to the manual. */
final class TcpdumpFiles extends OptionSet {
  final Option<String> size = option("-C", "<size>", String.class, HIDDEN);

  final Option<String> period = option("-G", "<period>", String.class, HIDDEN);

  final Option<Integer> count = option("-W", "<count>", Integer.class, HIDDEN);

  TcpdumpFiles() {
    super(OptionGroup.SAVE);
  }

  boolean rotates() {
    return size.given() || period.given();
  }

  /** Throws a {@link UsageException} if a value is wrong. */
  TcpdumpRotation.Limits limits() {
    long bytes = size.given() ? Quantities.size(size.get(), 1_000_000) : 0;
    long seconds = period.given() ? Quantities.duration(period.get()).toSeconds() : 0;
    UsageException.require(
        (!size.given() || bytes > 0) && (!period.given() || seconds > 0) && count.orElse(1) > 0,
        "-C (millions of bytes), -G (seconds) and -W (files) must be more than 0");
    UsageException.require(!count.given() || rotates(), "-W needs -C or -G");
    return new TcpdumpRotation.Limits(bytes, seconds, count.orElse(0));
  }

  FrameSink open(String name, FrameSource source, List<Path> inputs) throws IOException {
    TcpdumpRotation.Limits limits = limits();
    if (!period.given()) {
      return new TcpdumpRotation(second -> name, limits, source, inputs);
    }
    if (!name.contains("%") && limits.files() != 1) {
      Console.say(
          "warning: with -G each file replaces the last, unless its name has a time such as %F-%T");
    }
    return new TcpdumpRotation(second -> LocalZone.format(name, second), limits, source, inputs);
  }
}
