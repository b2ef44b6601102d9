package dev.inspect.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inspect.cli.child.RunCommand;
import dev.inspect.cli.options.UsageException;
import dev.inspect.cli.relay.ProxyCommand;
import dev.inspect.cli.relay.TunnelCommand;
import dev.inspect.cli.run.Descriptor;
import dev.inspect.cli.run.Stdout;
import dev.inspect.cli.run.UserTerminal;
import dev.inspect.cli.syntax.Command;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;

/** The tree of commands. */
final class Commands {
  private static final List<String> SUBCOMMANDS =
      List.of("run", "interfaces", "fields", "replay", "proxy", "tunnel");

  private Commands() {}

  /** Runs the command that the arguments name, or shows its help. */
  static int execute(String... typed) throws IOException {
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
    if (root.help.isSet() || root.helpAll.isSet()) {
      CommandSpec command = (chain.size() == 1 ? all() : last).getCommandSpec();
      Stdout.STREAM.write(
          UserTerminal.wrap(HelpPage.of(command, root.helpAll.isSet()), Descriptor.STDOUT)
              .getBytes(UTF_8));
      return 0;
    }
    return last.<Command>getCommand().call();
  }

  /** Builds as much of the tree as these arguments need. */
  static CommandLine forArguments(String... arguments) {
    return build(
        arguments.length > 0 && SUBCOMMANDS.contains(arguments[0])
            ? List.of(arguments[0])
            : List.of());
  }

  static List<String> names() {
    return SUBCOMMANDS;
  }

  static CommandLine all() {
    return build(SUBCOMMANDS);
  }

  private static CommandLine build(List<String> subcommands) {
    CommandLine root = new InspectCommand().parser();
    for (String name : subcommands) {
      root.addSubcommand(name, subcommand(name).parser());
    }
    // An argument such as @name is a pattern or a file's name, never a file of options.
    return root.setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setOverwrittenOptionsAllowed(true);
  }

  private static Command subcommand(String name) {
    return switch (name) {
      case "run" -> new RunCommand();
      case "interfaces" -> new InterfacesCommand();
      case "fields" -> new FieldsCommand();
      case "replay" -> new ReplayCommand();
      case "proxy" -> new ProxyCommand();
      case "tunnel" -> new TunnelCommand();
      default -> throw new IllegalArgumentException(name);
    };
  }
}
