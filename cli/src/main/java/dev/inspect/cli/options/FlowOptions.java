package dev.inspect.cli.options;

import static dev.inspect.cli.options.UsageException.require;

import dev.inspect.cli.syntax.Flag;
import dev.inspect.cli.syntax.Option;
import dev.inspect.cli.syntax.OptionGroup;
import dev.inspect.cli.syntax.OptionSet;
import dev.inspect.cli.syntax.Setting;
import dev.inspect.decoder.flow.FlowLimits;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.view.Query;
import dev.inspect.decoder.view.View;
import java.nio.file.Path;
import java.time.Duration;

/** The options of the views that follow flows: every view but that of packets. */
final class FlowOptions extends OptionSet {
  final Option<Long> flow = option("--flow", "N", Long.class, "Only the flow with this number.");

  final Option<Side> side =
      option("--side", "SIDE", Side.class, "Only what client or server sends.");

  final Flag problems = flag("--problems", "Only flows with a finding.");

  final Option<Path> folder =
      option("--save-streams", "DIR", Path.class, "Write each direction of each flow to a file.");

  final Setting<Integer> maxFlows =
      setting("--max-flows", "N", FlowLimits.DEFAULT.flows(), "Flows to remember at once (50000).");

  final Option<String> buffer =
      option(
          "--flow-buffer", "SIZE", String.class, "Out-of-order bytes to hold for a flow (16MiB).");

  final Option<String> timeout =
      option(
          "--flow-timeout",
          "TIME",
          String.class,
          "End a flow after this silence (TCP 1h, UDP 1m).");

  FlowOptions() {
    super(OptionGroup.VIEW);
  }

  /** The view that these options ask for, where no view is named and the usual one cannot serve. */
  View implied(View usual) {
    if (problems.isSet()) {
      return View.FLOWS;
    }
    return usual == View.PACKETS && needsFlows() ? View.STREAMS : usual;
  }

  private boolean needsFlows() {
    return flow.given() || side.given() || savesStreams();
  }

  /** Throws a {@link UsageException} if the options do not fit the view. */
  void check(View show) {
    boolean lists = show == View.FLOWS || show == View.TOP;
    require(
        show != View.PACKETS || !needsFlows(),
        "--flow, --side and --save-streams do not apply to packets: use --show streams");
    require(lists || !problems.isSet(), "--problems picks from a list of flows: use --show flows");
    require(
        !lists || !side.given() || savesStreams(),
        "a flow's row covers both sides: use --side with --show streams");
    require(
        show != View.CALLS || !side.given(),
        "a call covers both sides: use --side with --show messages");
    require(flow.orElse(1L) > 0, "--flow must be 1 or more: --show flows lists the numbers");
    var unused = limits();
  }

  private FlowLimits limits() {
    FlowLimits usual = FlowLimits.DEFAULT;
    long bytes = buffer.given() ? Quantities.size(buffer.get(), 1) : usual.flowBytes();
    Duration idle = timeout.given() ? Quantities.duration(timeout.get()) : null;
    require(maxFlows.get() > 0, "--max-flows must be 1 or more");
    require(idle == null || !idle.isZero(), "--flow-timeout must be more than 0, such as 30s");
    return new FlowLimits(
        maxFlows.get(),
        bytes,
        Math.max(bytes, usual.totalBytes()),
        idle == null ? usual.tcpIdle() : idle,
        idle == null ? usual.udpIdle() : idle);
  }

  /** Whether streams are written to files, even with -q. */
  boolean savesStreams() {
    return folder.given();
  }

  Query.Flows query() {
    return new Query.Flows(
        limits(), flow.orNull(), side.orNull(), problems.isSet(), folder.orNull());
  }
}
