package dev.inspect.cli.options;

import dev.inspect.decoder.packet.PacketSink;
import java.io.IOException;
import picocli.CommandLine.Command;

/** The options of the views of streams and flows. */
@Command
final class FlowOptions {
  /** Throws a {@link UsageException} if the options do not fit the view. */
  void check(Show show) {
    UsageException.require(
        show != Show.STREAMS && show != Show.FLOWS, "this view is not built yet");
  }

  /** Whether streams are written to files, even with -q. */
  boolean savesStreams() {
    return false;
  }

  PacketSink streams(ViewContext context) throws IOException {
    return packet -> check(Show.FLOWS);
  }

  PacketSink flows(ViewContext context) throws IOException {
    return packet -> check(Show.FLOWS);
  }
}
