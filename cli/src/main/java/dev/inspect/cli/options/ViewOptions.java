package dev.inspect.cli.options;

import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.PacketView;
import dev.inspect.decoder.packet.PacketSink;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** What the records are about. */
final class ViewOptions {
  @Option(
      names = "--show",
      paramLabel = "VIEW",
      description = "packets, streams, messages, flows or top.")
  @Nullable Show show;

  @Mixin FlowOptions flows = new FlowOptions();
  @Mixin MessageOptions messages = new MessageOptions();

  @Spec(Spec.Target.MIXEE)
  @Nullable CommandSpec pipeline;

  Show show(Show otherwise) {
    return show == null ? flows.implied(otherwise) : show;
  }

  void check(Show view) {
    flows.check(view);
    messages.check(view);
    if (view == Show.TOP) {
      FormatOptions format = pipeline().format;
      UsageException.require(
          format.kind == FormatOptions.Kind.TEXT && format.fields.isEmpty() && !format.quiet,
          "--show top draws a screen, and prints no records: use --show flows with --format, --fields or -q");
    }
  }

  private PipelineOptions pipeline() {
    return (PipelineOptions) requireNonNull(pipeline).userObject();
  }

  PacketSink open(Show view, ViewContext context) throws IOException {
    try {
      return switch (view) {
        case PACKETS -> new PacketView(context.printer(), messages.summarizer());
        case STREAMS -> flows.streams(context);
        case FLOWS -> flows.flows(context);
        case MESSAGES -> messages.messages(context, flows);
        case TOP -> flows.top(context, pipeline().format.colored());
      };
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }
}
