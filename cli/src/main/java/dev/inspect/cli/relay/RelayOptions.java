package dev.inspect.cli.relay;

import dev.inspect.capture.linux.Poll;
import dev.inspect.cli.options.Job;
import dev.inspect.cli.options.PipelineOptions;
import dev.inspect.cli.options.Quantities;
import dev.inspect.cli.options.UsageException;
import dev.inspect.cli.run.Console;
import dev.inspect.cli.run.Descriptor;
import dev.inspect.cli.syntax.Option;
import dev.inspect.cli.syntax.OptionGroup;
import dev.inspect.cli.syntax.OptionSet;
import dev.inspect.cli.syntax.Setting;
import dev.inspect.decoder.view.View;
import dev.inspect.relay.Relay;
import dev.inspect.relay.RelayLimits;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What every command that relays has: limits, and the pipeline for its frames. */
final class RelayOptions extends OptionSet {
  final Setting<String> connectTimeout =
      setting("--connect-timeout", "TIME", "10s", "How long a target has to answer (10s).");

  final Option<String> idleTimeout =
      option(
          "--idle-timeout",
          "TIME",
          String.class,
          "End what is silent so long (UDP: 60s; else never).");

  final Setting<String> keepAlive =
      setting(
          "--keep-alive", "TIME", "60s", "Probe a silent TCP peer after this (60s; 0 is never).");

  final Setting<String> drain =
      setting("--drain", "TIME", "5s", "How long connections get to end after a stop (5s).");

  final Setting<Integer> maxConnections =
      setting("--max-connections", "N", 4096, "How many clients to serve at once (4096).");

  final PipelineOptions pipeline = include(new PipelineOptions(View.STREAMS));

  RelayOptions() {
    super(OptionGroup.OWN);
  }

  /** Checks the options, with the trailing {@code words}, and makes a relay for the caller. */
  Relay open(String name, List<String> words, boolean udp) throws IOException {
    pipeline.select().addFilter(words);
    pipeline.check();
    RelayLimits limits =
        new RelayLimits(
            time("--connect-timeout", connectTimeout.get()),
            time("--idle-timeout", idleTimeout.orElse(udp ? "60s" : "0")),
            time("--keep-alive", keepAlive.get()),
            time("--drain", drain.get()),
            maxConnections.get());
    UsageException.require(!limits.connect().isZero(), "--connect-timeout must be more than 0");
    UsageException.require(maxConnections.get() > 0, "--max-connections must be 1 or more");
    return new Relay(name, limits, pipeline.needsFrames(), Console::say);
  }

  private static Duration time(String option, String text) {
    return UsageException.parse(option, () -> Quantities.duration(text));
  }

  /** Runs the relay to its end, after printing {@code ready} if there is such a line. */
  void run(Relay relay, @Nullable String ready) throws IOException {
    if (Descriptor.STDOUT == Descriptor.PIPE) {
      // The watch on the pipe opens files when it first looks, and later there may be no
      // descriptor.
      Poll.hungUp(1);
    }
    Job job = new Job(relay);
    if (ready != null) {
      job.announce(ready);
    }
    pipeline.run(pipeline.needsFrames() ? job : job.withoutFrames());
  }
}
