package dev.inspect.cli.syntax;

import dev.inspect.decoder.protocol.Protocols;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** The groups that options are listed in. */
public enum OptionGroup {
  /** A subcommand's own. */
  OWN("Options"),
  SOURCE("Source"),
  SELECT("Select"),
  VIEW("View"),
  ASK("Ask"),
  DECRYPT("Decrypt"),
  FORMAT("Format"),
  SAVE("Save"),
  OTHER("Other");

  /** In a description, stands for what the protocols say of themselves. */
  private static final String PROTOCOLS = "{protocols}";

  public final String title;

  OptionGroup(String title) {
    this.title = title;
  }

  /** Returns a command's visible options, in the groups that have any. */
  public static Map<OptionGroup, List<OptionSpec>> of(CommandSpec command) {
    Map<OptionGroup, List<OptionSpec>> groups = new TreeMap<>();
    for (OptionSpec option : command.options()) {
      if (!option.hidden()) {
        groups
            .computeIfAbsent((OptionGroup) option.userObject(), unused -> new ArrayList<>())
            .add(option);
      }
    }
    return groups;
  }

  /** {@code -i, --iface NAME} */
  public static String synopsis(OptionSpec option) {
    return String.join(", ", option.names())
        + (option.arity().max() > 0 ? " " + option.paramLabel() : "");
  }

  public static String description(ArgSpec argument) {
    String text = String.join(" ", argument.description());
    return text.contains(PROTOCOLS) ? text.replace(PROTOCOLS, Protocols.forms()) : text;
  }
}
