package dev.inspect.cli.relay;

import dev.inspect.capture.linux.Poll;
import dev.inspect.cli.options.Job;
import dev.inspect.cli.options.PipelineOptions;
import dev.inspect.cli.options.Quantities;
import dev.inspect.cli.options.UsageException;
import dev.inspect.cli.run.Console;
import dev.inspect.cli.run.Descriptor;
import dev.inspect.decoder.view.View;
import dev.inspect.relay.Relay;
import dev.inspect.relay.RelayLimits;
import dev.inspect.relay.net.Resolver;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What every command that relays has: limits, and the pipeline for its frames. */
final class RelayOptions {
  static {
    Resolver.disableCache();
  }

  @Option(
      names = "--connect-timeout",
      paramLabel = "TIME",
      description = "How long a target has to answer (10s).")
  String connectTimeout = "10s";

  @Option(
      names = "--idle-timeout",
      paramLabel = "TIME",
      description = "End what is silent so long (UDP: 60s; else never).")
  @Nullable String idleTimeout;

  @Option(
      names = "--keep-alive",
      paramLabel = "TIME",
      description = "Probe a silent TCP peer after this (60s; 0 is never).")
  String keepAlive = "60s";

  @Option(
      names = "--drain",
      paramLabel = "TIME",
      description = "How long connections get to end after a stop (5s).")
  String drain = "5s";

  @Option(
      names = "--max-connections",
      paramLabel = "N",
      description = "How many clients to serve at once (4096).")
  int maxConnections = 4096;

  @Mixin PipelineOptions pipeline = new PipelineOptions(View.STREAMS);

  /** Checks the options, with the trailing {@code words}, and makes a relay for the caller. */
  Relay open(String name, List<String> words, boolean udp) throws IOException {
    pipeline.select().addFilter(words);
    pipeline.check();
    RelayLimits limits =
        new RelayLimits(
            time("--connect-timeout", connectTimeout),
            time("--idle-timeout", idleTimeout != null ? idleTimeout : udp ? "60s" : "0"),
            time("--keep-alive", keepAlive),
            time("--drain", drain),
            maxConnections);
    UsageException.require(!limits.connect().isZero(), "--connect-timeout must be more than 0");
    UsageException.require(maxConnections > 0, "--max-connections must be 1 or more");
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
