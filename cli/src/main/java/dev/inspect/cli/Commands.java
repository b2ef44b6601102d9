package dev.inspect.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inspect.cli.options.UsageException;
import dev.inspect.cli.run.Descriptor;
import dev.inspect.cli.run.Stdout;
import dev.inspect.cli.run.UserTerminal;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;

/** The tree of commands. */
final class Commands {
  /** By class name, so that a command loads, and has its options read, only when it is used. */
  private static final Map<String, String> SUBCOMMANDS = new LinkedHashMap<>();

  static {
    SUBCOMMANDS.put("run", "dev.inspect.cli.child.RunCommand");
    SUBCOMMANDS.put("interfaces", "dev.inspect.cli.InterfacesCommand");
    SUBCOMMANDS.put("fields", "dev.inspect.cli.FieldsCommand");
    SUBCOMMANDS.put("replay", "dev.inspect.cli.ReplayCommand");
    SUBCOMMANDS.put("proxy", "dev.inspect.cli.relay.ProxyCommand");
    SUBCOMMANDS.put("tunnel", "dev.inspect.cli.relay.TunnelCommand");
  }

  private Commands() {}

  /** Runs the command that the arguments name, or shows its help. */
  static int execute(String... typed) throws Exception {
    String[] arguments = typed;
    if (typed.length > 0 && typed[0].equals("help")) {
      arguments = Arrays.copyOfRange(typed, 1, typed.length + 1);
      arguments[typed.length - 1] = "--help";
    }
    List<CommandLine> chain;
    try {
      chain = forArguments(arguments).parseArgs(arguments).asCommandLineList();
    } catch (ParameterException e) {
      throw new UsageException(UsageErrors.explain(e));
    }
    CommandLine last = chain.get(chain.size() - 1);
    InspectCommand root = chain.get(0).getCommand();
    if (root.help || root.helpAll) {
      CommandSpec command = (chain.size() == 1 ? all() : last).getCommandSpec();
      Stdout.STREAM.write(
          UserTerminal.wrap(HelpPage.of(command, root.helpAll), Descriptor.STDOUT).getBytes(UTF_8));
      return 0;
    }
    return last.<Callable<Integer>>getCommand().call();
  }

  /** Builds as much of the tree as these arguments need. */
  static CommandLine forArguments(String... arguments) {
    return build(
        arguments.length > 0 && SUBCOMMANDS.containsKey(arguments[0])
            ? Set.of(arguments[0])
            : Set.of());
  }

  static Set<String> names() {
    return SUBCOMMANDS.keySet();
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
