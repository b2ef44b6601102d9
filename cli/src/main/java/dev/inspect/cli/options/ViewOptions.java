package dev.inspect.cli.options;

import dev.inspect.decoder.PacketView;
import dev.inspect.decoder.packet.PacketSink;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What the records are about. */
final class ViewOptions {
  @Option(
      names = "--show",
      paramLabel = "VIEW",
      description = "packets, streams, messages, flows or top.")
  @Nullable Show show;

  @Mixin FlowOptions flows = new FlowOptions();
  @Mixin MessageOptions messages = new MessageOptions();

  Show show(Show otherwise) {
    return show == null ? flows.implied(otherwise) : show;
  }

  void check(Show view, FormatOptions format) {
    flows.check(view);
    messages.check(view);
    if (view == Show.TOP) {

      UsageException.require(
          format.kind == FormatOptions.Kind.TEXT && format.fields.isEmpty() && !format.quiet,
          "--show top draws a screen, and prints no records: use --show flows with --format, --fields or -q");
    }
  }

  PacketSink open(Show view, ViewContext context) throws IOException {
    try {
      return switch (view) {
        case PACKETS -> new PacketView(context.printer(), messages.summarizer());
        case STREAMS -> flows.streams(context);
        case FLOWS -> flows.flows(context);
        case MESSAGES -> messages.messages(context, flows);
        case TOP -> flows.top(context);
      };
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }
}
