package dev.inspect.cli.options;

import dev.inspect.decoder.view.View;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/**
 * Reads the commonest command lines without picocli, whose loading and reflection are more than
 * half of a short run. Any other line, and any mistake, is left to picocli, which stays the
 * definition: a test compares the two.
 */
public final class Shortcut {
  private final InterfaceOptions interfaces;
  private final FileOptions files;
  private final PipelineOptions pipeline;
  private final List<String> operands;

  public Shortcut(
      InterfaceOptions interfaces,
      FileOptions files,
      PipelineOptions pipeline,
      List<String> operands) {
    this.interfaces = interfaces;
    this.files = files;
    this.pipeline = pipeline;
    this.operands = operands;
  }

  /** Returns whether it understood every word. If not, the options are half set and of no use. */
  public boolean read(String... words) {
    for (int i = 0; i < words.length; i++) {
      if (flag(words[i])) {
        continue;
      }
      // No command has a dot in its name.
      if (!words[i].startsWith("-") && words[i].contains(".")) {
        operands.add(words[i]);
        continue;
      }
      String value = i + 1 < words.length ? words[i + 1] : "";
      boolean plain = value.equals("-") || !(value.isEmpty() || value.startsWith("-"));
      try {
        if (!plain || !option(words[i++], value)) {
          return false;
        }
      } catch (IllegalArgumentException e) {
        return false;
      }
    }
    return true;
  }

  private boolean flag(String name) {
    switch (name) {
      case "-v" -> pipeline.format.verbose = new boolean[pipeline.format.verbose.length + 1];
      case "-A" -> pipeline.format.whole = new boolean[pipeline.format.whole.length + 1];
      case "-X" -> pipeline.format.hex = new boolean[pipeline.format.hex.length + 1];
      case "-q", "--quiet" -> pipeline.format.quiet = true;
      case "--json" -> pipeline.format.json(true);
      case "--echo" -> interfaces.echo = true;
      case "--problems" -> pipeline.view.flows.problems = true;
      default -> {
        return false;
      }
    }
    return true;
  }

  private boolean option(String name, String value) {
    switch (name) {
      case "-r", "--read" -> files.names.add(value);
      case "-i", "--iface" -> interfaces.names.add(value);
      case "--udp" -> pipeline.select.udp.add(value);
      case "--tcp" -> pipeline.select.tcp.add(value);
      case "--port" -> pipeline.select.either.add(value);
      case "--grep" -> pipeline.select.regex = value;
      case "-Y", "--where" -> pipeline.view.ask.conditions.add(value);
      case "--by" -> pipeline.view.ask.by.add(value);
      case "-c", "--count" -> pipeline.select.count = Long.parseLong(value);
      case "--show" -> pipeline.view.show = View.valueOf(value.toUpperCase(Locale.ROOT));
      case "--format" ->
          pipeline.format.kind = FormatOptions.Kind.valueOf(value.toUpperCase(Locale.ROOT));
      case "-w", "--write" -> pipeline.save.file = value;
      case "--keylog" -> pipeline.decrypt.keyLogs.add(Path.of(value));
      case "--save-streams" -> pipeline.view.flows.folder = Path.of(value);
      default -> {
        return false;
      }
    }
    return true;
  }
}
