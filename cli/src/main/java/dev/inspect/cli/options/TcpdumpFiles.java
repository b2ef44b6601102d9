package dev.inspect.cli.options;

import dev.inspect.capture.FrameSink;
import dev.inspect.capture.FrameSource;
import dev.inspect.capture.file.TcpdumpRotation;
import dev.inspect.capture.linux.LocalZone;
import dev.inspect.cli.run.Console;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** tcpdump's flags for rotating files. The help leaves them to the manual. */
final class TcpdumpFiles {
  @Option(names = "-C", hidden = true)
  @Nullable String size;

  @Option(names = "-G", hidden = true)
  @Nullable String period;

  @Option(names = "-W", hidden = true)
  @Nullable Integer count;

  boolean rotates() {
    return size != null || period != null;
  }

  /** Throws a {@link UsageException} if a value is wrong. */
  TcpdumpRotation.Limits limits() {
    long bytes = size == null ? 0 : Quantities.size(size, 1_000_000);
    long seconds = period == null ? 0 : Quantities.duration(period).toSeconds();
    UsageException.require(
        (size == null || bytes > 0)
            && (period == null || seconds > 0)
            && (count == null || count > 0),
        "-C (millions of bytes), -G (seconds) and -W (files) must be more than 0");
    UsageException.require(count == null || rotates(), "-W needs -C or -G");
    return new TcpdumpRotation.Limits(bytes, seconds, count == null ? 0 : count);
  }

  FrameSink open(String name, FrameSource source, List<Path> inputs) throws IOException {
    TcpdumpRotation.Limits limits = limits();
    if (period == null) {
      return new TcpdumpRotation(second -> name, limits, source, inputs);
    }
    if (!name.contains("%") && limits.files() != 1) {
      Console.say(
          "warning: with -G each file replaces the last, unless its name has a time such as %F-%T");
    }
    return new TcpdumpRotation(second -> LocalZone.format(name, second), limits, source, inputs);
  }
}
