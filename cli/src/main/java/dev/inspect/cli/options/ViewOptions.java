package dev.inspect.cli.options;

import dev.inspect.cli.syntax.Option;
import dev.inspect.cli.syntax.OptionGroup;
import dev.inspect.cli.syntax.OptionSet;
import dev.inspect.cli.syntax.Setting;
import dev.inspect.decoder.view.View;
import java.util.Locale;
import picocli.CommandLine.ITypeConverter;

/** What the records are about, and how many are wanted. */
final class ViewOptions extends OptionSet {
  final Option<View> show =
      option(
          "--show",
          "VIEW",
          View.class,
          new Named(),
          "packets, streams, messages, calls, flows or top.");

  final Setting<Long> limit = setting("--limit", "N", Long.MAX_VALUE, "Stop after N records.");

  final Option<Integer> threads =
      option(
          "--threads",
          "N",
          Integer.class,
          "Use N threads on a large file (default: up to all cores).");

  final FlowOptions flows = include(new FlowOptions());
  final MessageOptions messages = include(new MessageOptions());
  final AskOptions ask = include(new AskOptions());

  ViewOptions() {
    super(OptionGroup.VIEW);
  }

  /** Takes a view's name in the singular too. */
  static final class Named implements ITypeConverter<View> {
    @Override
    public View convert(String word) {
      String name = word.toUpperCase(Locale.ROOT);
      return View.valueOf(name.endsWith("S") || name.equals("TOP") ? name : name + "S");
    }
  }

  View show(View otherwise) {
    return show.given() ? show.get() : ask.implied(flows.implied(otherwise));
  }

  void check(View view, FormatOptions format) {
    flows.check(view);
    messages.check(view);
    ask.check(view, format);
    UsageException.require(limit.get() > 0, "--limit must be 1 or more");
    UsageException.require(threads.orElse(1) > 0, "--threads must be 1 or more");
    if (view == View.TOP) {
      UsageException.require(
          format.kind.get() == FormatOptions.Kind.TEXT
              && format.fields.isEmpty()
              && !format.quiet()
              && limit.get() == Long.MAX_VALUE,
          "--show top draws a screen, and prints no records: use --show flows with --format, --fields, --limit or -q");
    }
  }
}
