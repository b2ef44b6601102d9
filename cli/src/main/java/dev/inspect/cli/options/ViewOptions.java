package dev.inspect.cli.options;

import dev.inspect.decoder.view.View;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What the records are about, and how many are wanted. */
final class ViewOptions {
  @Option(
      names = "--show",
      paramLabel = "VIEW",
      converter = Named.class,
      description = "packets, streams, messages, calls, flows or top.")
  @Nullable View show;

  @Option(names = "--limit", paramLabel = "N", description = "Stop after N records.")
  long limit = Long.MAX_VALUE;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "Use N threads on a large file (default: all cores).")
  int threads = Runtime.getRuntime().availableProcessors();

  @Mixin FlowOptions flows = new FlowOptions();
  @Mixin MessageOptions messages = new MessageOptions();
  @Mixin AskOptions ask = new AskOptions();

  /** Takes a view's name in the singular too. */
  static final class Named implements ITypeConverter<View> {
    @Override
    public View convert(String word) {
      String name = word.toUpperCase(Locale.ROOT);
      return View.valueOf(name.endsWith("S") || name.equals("TOP") ? name : name + "S");
    }
  }

  View show(View otherwise) {
    return show == null ? ask.implied(flows.implied(otherwise)) : show;
  }

  void check(View view, FormatOptions format) {
    flows.check(view);
    messages.check(view);
    ask.check(view, format);
    UsageException.require(limit > 0, "--limit must be 1 or more");
    UsageException.require(threads > 0, "--threads must be 1 or more");
    if (view == View.TOP) {
      UsageException.require(
          format.kind == FormatOptions.Kind.TEXT
              && format.fields.isEmpty()
              && !format.quiet
              && limit == Long.MAX_VALUE,
          "--show top draws a screen, and prints no records: use --show flows with --format, --fields, --limit or -q");
    }
  }
}
