package dev.inspect.cli.options;

import dev.inspect.decoder.packet.PacketReport;
import dev.inspect.decoder.packet.PacketSink;
import java.io.IOException;
import picocli.CommandLine.Command;

/** The options of the view of messages. */
@Command
final class MessageOptions {
  /** Throws a {@link UsageException} if the options do not fit the view. */
  void check(Show show) {
    UsageException.require(show != Show.MESSAGES, "this view is not built yet");
  }

  PacketSink messages(ViewContext context, FlowOptions flows) throws IOException {
    return packet -> check(Show.MESSAGES);
  }

  /** Gives the packet view its summaries of known protocols. */
  PacketReport.Summarizer summarizer() {
    return (packet, out) -> false;
  }
}
