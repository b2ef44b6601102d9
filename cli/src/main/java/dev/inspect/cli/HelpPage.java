package dev.inspect.cli;

import dev.inspect.cli.run.Descriptor;
import dev.inspect.cli.run.UserTerminal;
import dev.inspect.cli.syntax.OptionGroup;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Stream;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** The help of a command: one screen that describes the main options and names the rest, or all. */
final class HelpPage {
  static final String EXAMPLES =
      """
        sudo inspect --iface lo --udp 8080                watch a port
        sudo inspect -i any --tcp 3000 --show calls       see requests and replies
        inspect app.pcap --show flows --problems          see why connections failed
        inspect app.pcap --json | jq .src                 feed another tool
        sudo inspect run -- curl https://localhost/       see inside its TLS
        inspect proxy 8080 --to 3000                      watch without root
      """;

  private static final Set<String> MAIN =
      Set.of(
          "--iface",
          "--read",
          "--echo",
          "--udp",
          "--tcp",
          "--host",
          "--grep",
          "--process",
          "--count",
          "--show",
          "--where",
          "--by",
          "--keylog",
          "--format",
          "--verbose",
          "--write",
          "--help-all");
  private static final int WIDTH = 80;
  private static final int TERM = 26;

  private final StringBuilder page = new StringBuilder();

  private HelpPage() {}

  static String of(CommandSpec command, boolean all) {
    HelpPage help = new HelpPage();
    boolean root = command.parent() == null;
    if (root) {
      help.page.append("Examples:\n").append(EXAMPLES).append('\n');
    } else {
      help.page.append(wrap("", String.join(" ", command.usageMessage().description()), 0));
      help.page.append('\n');
    }
    help.page.append("Usage: ").append(String.join("\n       ", synopsis(command))).append('\n');
    command
        .subcommands()
        .forEach(
            (name, sub) -> help.entry(name, sub.getCommandSpec().usageMessage().description()[0]));
    for (PositionalParamSpec parameter : command.positionalParameters()) {
      if (!root && !parameter.hidden()) {
        help.entry(parameter.paramLabel(), OptionGroup.description(parameter));
      }
    }
    OptionGroup.of(command)
        .forEach(
            (group, options) -> help.group(group, options, all || group == OptionGroup.OWN, root));
    Stream.of(command.usageMessage().footer()).forEach(line -> help.page.append(line).append('\n'));
    return help.page.toString();
  }

  static List<String> synopsis(CommandSpec command) {
    String[] custom = command.usageMessage().customSynopsis();
    if (custom.length > 0) {
      return Stream.of(custom).map(String::strip).toList();
    }
    StringBuilder line = new StringBuilder(command.qualifiedName());
    command.positionalParameters().stream()
        .filter(p -> !p.hidden())
        .forEach(p -> line.append(' ').append(p.paramLabel()));
    return List.of(line + (command.subcommands().isEmpty() ? " [OPTIONS]" : " COMMAND"));
  }

  private void group(OptionGroup group, List<OptionSpec> options, boolean all, boolean root) {
    page.append(group.title).append(":\n");
    StringJoiner rest = new StringJoiner(" ");
    for (OptionSpec option : options) {
      if (all || (root && MAIN.contains(option.longestName()))) {
        entry(OptionGroup.synopsis(option), OptionGroup.description(option));
      } else {
        rest.add(option.longestName());
      }
    }
    if (rest.length() > 0) {
      page.append(wrap("  ", rest.toString(), 2));
    }
  }

  private void entry(String term, String description) {
    page.append(wrap(column("  " + term, TERM), description, TERM));
  }

  /** Pads a text to a width, with two spaces at least. */
  static String column(String text, int width) {
    return text + " ".repeat(Math.max(2, width - text.length()));
  }

  static String wrap(String start, String text, int indent) {
    StringBuilder lines = new StringBuilder();
    StringBuilder line = new StringBuilder(start);
    int columns = UserTerminal.of(Descriptor.STDOUT).columns();
    int width = columns > indent ? Math.min(columns, WIDTH) : WIDTH;
    for (String word : text.split(" ", -1)) {
      if (line.length() + word.length() > width) {
        lines.append(line.toString().stripTrailing()).append('\n');
        line = new StringBuilder(" ".repeat(indent));
      }
      line.append(word).append(' ');
    }
    return lines.append(line.toString().stripTrailing()).append('\n').toString();
  }
}
