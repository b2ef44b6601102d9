package dev.inspect.cli.options;

import static dev.inspect.cli.options.UsageException.require;

import dev.inspect.decoder.flow.FlowLimits;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.view.Query;
import dev.inspect.decoder.view.View;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of the views that follow flows: every view but that of packets. */
final class FlowOptions {
  @Option(names = "--flow", paramLabel = "N", description = "Only the flow with this number.")
  @Nullable Long flow;

  @Option(names = "--side", paramLabel = "SIDE", description = "Only what client or server sends.")
  @Nullable Side side;

  @Option(names = "--problems", description = "Only flows with a finding.")
  boolean problems;

  @Option(
      names = "--save-streams",
      paramLabel = "DIR",
      description = "Write each direction of each flow to a file.")
  @Nullable Path folder;

  @Option(
      names = "--max-flows",
      paramLabel = "N",
      description = "Flows to remember at once (50000).")
  int maxFlows = FlowLimits.DEFAULT.flows();

  @Option(
      names = "--flow-buffer",
      paramLabel = "SIZE",
      description = "Out-of-order bytes to hold for a flow (16MiB).")
  @Nullable String buffer;

  @Option(
      names = "--flow-timeout",
      paramLabel = "TIME",
      description = "End a flow after this silence (TCP 1h, UDP 1m).")
  @Nullable String timeout;

  /** The view that these options ask for, where no view is named and the usual one cannot serve. */
  View implied(View usual) {
    if (problems) {
      return View.FLOWS;
    }
    return usual == View.PACKETS && needsFlows() ? View.STREAMS : usual;
  }

  private boolean needsFlows() {
    return flow != null || side != null || savesStreams();
  }

  /** Throws a {@link UsageException} if the options do not fit the view. */
  void check(View show) {
    boolean lists = show == View.FLOWS || show == View.TOP;
    require(
        show != View.PACKETS || !needsFlows(),
        "--flow, --side and --save-streams do not apply to packets: use --show streams");
    require(lists || !problems, "--problems picks from a list of flows: use --show flows");
    require(
        !lists || side == null || savesStreams(),
        "a flow's row covers both sides: use --side with --show streams");
    require(
        show != View.CALLS || side == null,
        "a call covers both sides: use --side with --show messages");
    require(flow == null || flow > 0, "--flow must be 1 or more: --show flows lists the numbers");
    var unused = limits();
  }

  private FlowLimits limits() {
    FlowLimits usual = FlowLimits.DEFAULT;
    long bytes = buffer == null ? usual.flowBytes() : Quantities.size(buffer, 1);
    Duration idle = timeout == null ? null : Quantities.duration(timeout);
    require(maxFlows > 0, "--max-flows must be 1 or more");
    require(idle == null || !idle.isZero(), "--flow-timeout must be more than 0, such as 30s");
    return new FlowLimits(
        maxFlows,
        bytes,
        Math.max(bytes, usual.totalBytes()),
        idle == null ? usual.tcpIdle() : idle,
        idle == null ? usual.udpIdle() : idle);
  }

  /** Whether streams are written to files, even with -q. */
  boolean savesStreams() {
    return folder != null;
  }

  Query.Flows query() {
    return new Query.Flows(limits(), flow, side, problems, folder);
  }
}
