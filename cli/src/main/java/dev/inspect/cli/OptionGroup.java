package dev.inspect.cli;

import dev.inspect.decoder.protocol.Protocols;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** The groups that options are listed in, by the class that declares each. */
enum OptionGroup {
  /** A subcommand's own. */
  OWN("Options"),
  SOURCE("Source", "InterfaceOptions", "FileOptions", "NamespaceOptions"),
  SELECT("Select", "SelectOptions", "ProcessOptions"),
  VIEW("View", "ViewOptions", "FlowOptions", "MessageOptions"),
  ASK("Ask", "AskOptions"),
  DECRYPT("Decrypt", "DecryptOptions"),
  FORMAT("Format", "FormatOptions"),
  SAVE("Save", "SaveOptions"),
  OTHER("Other", "RootOptions", "InspectCommand");

  /** In a description, stands for what the protocols say of themselves. */
  private static final String PROTOCOLS = "{protocols}";

  final String title;
  private final String owners;

  OptionGroup(String title, String... owners) {
    this.title = title;
    this.owners = " " + String.join(" ", owners) + " ";
  }

  /** Returns a command's visible options, in the groups that have any. */
  static Map<OptionGroup, List<OptionSpec>> of(CommandSpec command) {
    Map<OptionGroup, List<OptionSpec>> groups = new TreeMap<>();
    for (OptionSpec option : command.options()) {
      if (!option.hidden()) {
        groups.computeIfAbsent(of(option), unused -> new ArrayList<>()).add(option);
      }
    }
    return groups;
  }

  private static OptionGroup of(OptionSpec option) {
    String owner =
        option.userObject() instanceof Field field
            ? field.getDeclaringClass().getSimpleName()
            : "?";
    return Stream.of(values())
        .filter(group -> group.owners.contains(" " + owner + " "))
        .findFirst()
        .orElse(OWN);
  }

  /** {@code -i, --iface NAME} */
  static String synopsis(OptionSpec option) {
    return String.join(", ", option.names())
        + (option.arity().max() > 0 ? " " + option.paramLabel() : "");
  }

  static String description(ArgSpec argument) {
    String text = String.join(" ", argument.description());
    return text.contains(PROTOCOLS) ? text.replace(PROTOCOLS, Protocols.forms()) : text;
  }
}
