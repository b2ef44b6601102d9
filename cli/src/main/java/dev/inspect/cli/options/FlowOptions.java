package dev.inspect.cli.options;

import static dev.inspect.cli.options.UsageException.require;

import dev.inspect.cli.top.TopView;
import dev.inspect.decoder.conversation.Conversations;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Limits;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.StreamListener;
import dev.inspect.decoder.packet.PacketSink;
import dev.inspect.decoder.stream.StreamPrinter;
import dev.inspect.decoder.table.FlowRows;
import dev.inspect.decoder.top.Board;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Function;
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
  int maxFlows = Limits.DEFAULT.flows();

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
  Show implied(Show usual) {
    if (problems) {
      return Show.FLOWS;
    }
    return usual == Show.PACKETS && needsFlows() ? Show.STREAMS : usual;
  }

  private boolean needsFlows() {
    return flow != null || side != null || savesStreams();
  }

  /** Throws a {@link UsageException} if the options do not fit the view. */
  void check(Show show) {
    boolean lists = show == Show.FLOWS || show == Show.TOP;
    require(
        show != Show.PACKETS || !needsFlows(),
        "--flow, --side and --save-streams do not apply to packets: use --show streams");
    require(lists || !problems, "--problems picks from a list of flows: use --show flows");
    require(
        !lists || side == null || savesStreams(),
        "a flow's row covers both sides: use --side with --show streams");
    require(flow == null || flow > 0, "--flow must be 1 or more: --show flows lists the numbers");
    var unused = limits();
  }

  private Limits limits() {
    Limits usual = Limits.DEFAULT;
    long bytes = buffer == null ? usual.flowBytes() : Quantities.size(buffer, 1);
    Duration idle = timeout == null ? null : Quantities.duration(timeout);
    require(maxFlows > 0, "--max-flows must be 1 or more");
    require(idle == null || !idle.isZero(), "--flow-timeout must be more than 0, such as 30s");
    return new Limits(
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

  private Conversations chosen() {
    return new Conversations(limits()).only(flow).side(side).saveIn(folder);
  }

  private Conversations announced(ViewContext context) {
    return context.live() ? chosen().announce(context.printer()) : chosen();
  }

  /** Gives the bytes of the chosen flows to their listeners. It leaves --grep to them. */
  PacketSink track(ViewContext context, Function<Flow, StreamListener> listeners) {
    return announced(context).bytes(listeners).open();
  }

  PacketSink streams(ViewContext context) {
    StreamPrinter printer = new StreamPrinter(context.printer());
    return announced(context).matching(context.grep()).bytes(printer::listener).open();
  }

  PacketSink flows(ViewContext context) {
    FlowRows rows = new FlowRows(context.printer(), problems);
    return announced(context).matching(context.grep()).verdicts(rows, false).open();
  }

  PacketSink top(ViewContext context) throws IOException {
    Board board = new Board(chosen().matching(context.grep()));
    return TopView.open(board, context.live(), problems, context.color());
  }
}
