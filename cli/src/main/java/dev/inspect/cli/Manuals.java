package dev.inspect.cli;

import dev.inspect.cli.syntax.OptionGroup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Writes the man page and the shells' completions from picocli's model, for the packages. */
public final class Manuals {
  private Manuals() {}

  /** Writes {@code inspect.1}, {@code inspect.bash} and {@code _inspect} into the named folder. */
  public static void main(String[] arguments) throws IOException {
    Path folder = Path.of(arguments[0]);
    CommandLine root = Commands.all();
    Files.writeString(folder.resolve("inspect.1"), man(root.getCommandSpec()));
    Files.writeString(folder.resolve("inspect.bash"), AutoComplete.bash("inspect", root));
    Files.writeString(
        folder.resolve("_inspect"), "#compdef inspect\n" + zsh(root.getCommandSpec()));
  }

  private static String man(CommandSpec root) {
    StringBuilder page =
        new StringBuilder(".TH INSPECT 1 \"\" \"inspect " + InspectCommand.version() + "\"\n");
    page.append(".SH NAME\ninspect \\- ").append(roff(root.usageMessage().description()[0]));
    page.append("\n.SH SYNOPSIS\n.nf\n").append(roff(String.join("\n", HelpPage.synopsis(root))));
    page.append("\n.fi\n.SH EXAMPLES\n.nf\n")
        .append(roff(HelpPage.EXAMPLES.stripIndent()))
        .append(".fi\n.SH OPTIONS\n");
    OptionGroup.of(root)
        .forEach(
            (group, options) ->
                options(page.append(".SS ").append(group.title).append('\n'), options));
    commands(page.append(".SH COMMANDS\n"), root);
    return page
        + """
        .SH EXIT STATUS
        0: finished, stopped by SIGINT or SIGTERM, or stdout closed. 1: failed. 2: wrong usage.
        inspect run exits as its command does.
        .SH ENVIRONMENT
        NO_COLOR turns colour off. JAVA_HOME chooses the Java, and INSPECT_JAVA_OPTIONS adds to its options.
        .SH SEE ALSO
        The manual and the samples in share/doc/inspect and share/inspect; pcap\\-filter(7), tcpdump(8).
        """;
  }

  private static void commands(StringBuilder page, CommandSpec parent) {
    for (CommandLine sub : parent.subcommands().values()) {
      CommandSpec command = sub.getCommandSpec();
      page.append(".SS ").append(command.qualifiedName()).append("\n.nf\n");
      page.append(roff(String.join("\n", HelpPage.synopsis(command)))).append("\n.fi\n.PP\n");
      page.append(roff(String.join(" ", command.usageMessage().description()))).append('\n');
      options(page, OptionGroup.of(command).getOrDefault(OptionGroup.OWN, List.of()));
      commands(page, command);
    }
  }

  private static void options(StringBuilder page, List<OptionSpec> options) {
    for (OptionSpec option : options) {
      page.append(".TP\n.B ").append(roff(OptionGroup.synopsis(option))).append('\n');
      page.append(roff(OptionGroup.description(option))).append('\n');
    }
  }

  private static String roff(String text) {
    return text.replace("\\", "\\e").replace("-", "\\-").replaceAll("(?m)^(?=[.'])", "\\\\&");
  }

  /**
   * A subcommand's word is shifted away, so that its own arguments are completed as a command's.
   */
  private static String zsh(CommandSpec command) {
    StringBuilder script = new StringBuilder("case $((CURRENT > 2)):$words[2] in\n");
    command
        .subcommands()
        .forEach(
            (name, sub) ->
                script
                    .append("1:")
                    .append(name)
                    .append(")\nshift words; ((CURRENT--))\n")
                    .append(zsh(sub.getCommandSpec()))
                    .append(";;\n"));
    script.append("*) _arguments -s");
    for (OptionSpec option : command.options()) {
      for (String name : option.hidden() ? new String[0] : option.names()) {
        String text =
            OptionGroup.description(option)
                .replaceAll("[\\[\\]\\\\]", "\\\\$0")
                .replace("'", "'\\''");
        script
            .append(" \\\n  '*")
            .append(name)
            .append('[')
            .append(text)
            .append(']')
            .append(values(option))
            .append('\'');
      }
    }
    String names = String.join(" ", command.subcommands().keySet());
    return script
        + " \\\n  '"
        + (names.isEmpty() ? "*:file:_files" : "1:command:(" + names + ")")
        + "' ;;\nesac\n";
  }

  private static String values(OptionSpec option) {
    if (option.arity().max() == 0) {
      return "";
    }
    if (option.completionCandidates() != null) {
      return ":value:(" + String.join(" ", option.completionCandidates()) + ")";
    }
    if (option.longestName().equals("--iface")) {
      return ":interface:_net_interfaces";
    }
    return option.paramLabel().matches("FILE|DIR") ? ":file:_files" : ":value: ";
  }
}
