package dev.inspect.cli.options;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.FlowTracker;
import dev.inspect.decoder.flow.StreamListener;
import dev.inspect.decoder.packet.PacketSink;
import dev.inspect.decoder.stream.StreamPrinter;
import java.io.IOException;
import java.util.function.Function;
import picocli.CommandLine.Command;

/** The options of the views of streams and flows. */
@Command
final class FlowOptions {
  /** Throws a {@link UsageException} if the options do not fit the view. */
  void check(Show show) {
    UsageException.require(show != Show.FLOWS, "this view is not built yet");
  }

  /** Whether streams are written to files, even with -q. */
  boolean savesStreams() {
    return false;
  }

  /** Gives the bytes of the chosen flows to their listeners. */
  PacketSink track(ViewContext context, Function<Flow, StreamListener> listeners) {
    return new FlowTracker(listeners);
  }

  PacketSink streams(ViewContext context) throws IOException {
    return track(context, new StreamPrinter(context.printer())::listener);
  }

  PacketSink flows(ViewContext context) throws IOException {
    return packet -> check(Show.FLOWS);
  }
}
