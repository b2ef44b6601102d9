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
    List<CommandLine> chain = parse(arguments);
    InspectCommand root = chain.get(0).getCommand();
    if (root.help.isSet() || root.helpAll.isSet()) {
      String page = HelpPage.of(described(chain), root.helpAll.isSet());
      Stdout.STREAM.write(UserTerminal.wrap(page, Descriptor.STDOUT).getBytes(UTF_8));
      return 0;
    }
    return chain.get(chain.size() - 1).<Command>getCommand().call();
  }

  /** Returns the commands that the arguments name, from the root down. */
  private static List<CommandLine> parse(String... arguments) {
    try {
      return sparse(arguments).parseArgs(arguments).asCommandLineList();
    } catch (ParameterException unexplained) {
      // To guess what was meant takes every option.
      try {
        return whole(arguments).parseArgs(arguments).asCommandLineList();
      } catch (ParameterException e) {
        throw new UsageException(UsageErrors.explain(e));
      }
    }
  }

  /** The last command of a chain, with all that its help shows. */
  private static CommandSpec described(List<CommandLine> chain) {
    Command last = chain.get(chain.size() - 1).getCommand();
    CommandLine whole = last.parser();
    if (chain.size() == 1) {
      for (String name : SUBCOMMANDS) {
        whole.addSubcommand(name, Subcommand.named(name).parserFor());
      }
    } else {
      // Its parent gives it the rest of its name, and the options that it inherits.
      CommandSpec parent = chain.get(chain.size() - 2).getCommandSpec();
      parent.removeSubcommand(whole.getCommandName());
      parent.addSubcommand(whole.getCommandName(), whole);
    }
    return whole.getCommandSpec();
  }

  /**
   * The root, and the subcommand that the arguments start with, with the options that they could
   * name.
   */
  static CommandLine sparse(String... arguments) {
    CommandLine root = new InspectCommand().parserFor(arguments);
    if (startsWithCommand(arguments)) {
      root.addSubcommand(arguments[0], Subcommand.named(arguments[0]).parserFor(arguments));
    }
    return configured(root);
  }

  /** The same commands as {@link #sparse}, with every option. */
  static CommandLine whole(String... arguments) {
    return build(startsWithCommand(arguments) ? List.of(arguments[0]) : List.of());
  }

  private static boolean startsWithCommand(String... arguments) {
    return arguments.length > 0 && SUBCOMMANDS.contains(arguments[0]);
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
      root.addSubcommand(name, Subcommand.named(name).parser());
    }
    return configured(root);
  }

  private static CommandLine configured(CommandLine root) {
    // An argument such as @name is a pattern or a file's name, never a file of options.
    return root.setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setOverwrittenOptionsAllowed(true);
  }

  /** A class apart, as Java loads every one of these with the class that names them. */
  private static final class Subcommand {
    private Subcommand() {}

    static Command named(String name) {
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
}
