package dev.inspect.cli;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import picocli.CommandLine;

/** The tree of commands. */
final class Commands {
  /** By class name, so that a command loads, and has its options read, only when it is used. */
  private static final Map<String, String> SUBCOMMANDS = new LinkedHashMap<>();

  static {
    SUBCOMMANDS.put("interfaces", "dev.inspect.cli.InterfacesCommand");
    SUBCOMMANDS.put("replay", "dev.inspect.cli.ReplayCommand");
    SUBCOMMANDS.put("proxy", "dev.inspect.cli.relay.ProxyCommand");
    SUBCOMMANDS.put("tunnel", "dev.inspect.cli.relay.TunnelCommand");
  }

  private Commands() {}

  /** Builds as much of the tree as these arguments need. */
  static CommandLine forArguments(String... arguments) {
    return build(
        arguments.length > 0 && SUBCOMMANDS.containsKey(arguments[0])
            ? Set.of(arguments[0])
            : Set.of());
  }

  static CommandLine all() {
    return build(SUBCOMMANDS.keySet());
  }

  private static CommandLine build(Set<String> subcommands) {
    CommandLine root = new CommandLine(new InspectCommand());
    for (String name : subcommands) {
      try {
        root.addSubcommand(name, new CommandLine(Class.forName(SUBCOMMANDS.get(name))));
      } catch (ClassNotFoundException e) {
        throw new LinkageError("the build is incomplete", e);
      }
    }
    // An argument such as @name is a pattern or a file's name, never a file of options.
    return root.setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setOverwrittenOptionsAllowed(true);
  }
}
