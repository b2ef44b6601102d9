package dev.inspect.cli.syntax;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;
import picocli.CommandLine.ScopeType;

/** A command: its options, its operands in the order that they are declared, and what it does. */
public abstract class Command extends OptionSet {
  static {
    // Or picocli would load java.sql and java.time for converters, and search every jar for Groovy.
    System.setProperty("picocli.converters.excludes", ".*");
    System.setProperty("picocli.disable.closures", "true");
  }

  private final String name;
  private final String description;
  private final List<PositionalParamSpec.Builder> operands = new ArrayList<>();

  protected Command(String name, String description) {
    this(OptionGroup.OWN, name, description);
  }

  protected Command(OptionGroup group, String name, String description) {
    super(group);
    this.name = name;
    this.description = description;
  }

  /** Does the work, once the command line is parsed. It returns the exit code. */
  public abstract int call() throws IOException;

  /** Adds to the model what is not an option: a synopsis, a footer. */
  protected void configure(CommandSpec spec) {}

  protected List<Command> subcommands() {
    return List.of();
  }

  /** Makes the parser that fills in this command's fields. */
  public final CommandLine parser() {
    return parser(null);
  }

  /**
   * Makes a parser that lacks the options which no word could name, as picocli takes long over
   * each. If it takes these words, they mean what they do to the whole parser.
   */
  public final CommandLine parserFor(String... words) {
    return parser(words);
  }

  private CommandLine parser(String @Nullable [] words) {
    CommandSpec spec =
        CommandSpec.wrapWithoutInspection(this).interpolateVariables(false).name(name);
    spec.usageMessage().description(description);
    for (PositionalParamSpec.Builder operand : operands) {
      spec.addPositional(operand.build());
    }
    for (OptionSpec.Builder option : options) {
      if (words == null
          || option.required()
          || option.scopeType() == ScopeType.INHERIT
          || couldName(words, option.names())) {
        spec.addOption(option.build());
      }
    }
    CommandLine parser = new CommandLine(spec);
    for (Command subcommand : subcommands()) {
      parser.addSubcommand(subcommand.name, subcommand.parser(words));
    }
    configure(spec);
    return parser;
  }

  private static boolean couldName(String[] words, String[] names) {
    for (String word : words) {
      if (word.startsWith("-")) {
        // Letters cluster, as in -nr. picocli also looks for options in what follows "=".
        boolean letters = !word.startsWith("--") || word.contains("=");
        for (String name : names) {
          if (name.length() == 2
              ? letters && word.indexOf(name.charAt(1)) > 0
              : word.contains(name)) {
            return true;
          }
        }
      }
    }
    return false;
  }

  protected final Setting<String> operand(String label, String description) {
    return new Setting<>(add(next(label, description).arity("1").required(true)), "");
  }

  /** An operand that is "" if it is left out. */
  protected final Setting<String> optionalOperand(String label, String description) {
    return new Setting<>(add(next(label, description).arity("0..1")), "");
  }

  /** Returns the list that will hold all the remaining operands. */
  protected final List<String> operands(String label, String description) {
    List<String> values = new ArrayList<>();
    ListBinding binding = new ListBinding(values);
    operands.add(
        next(label, description)
            .index(operands.size() + "..*")
            .arity("0..1")
            .type(List.class)
            .getter(binding)
            .setter(binding));
    return values;
  }

  private PositionalParamSpec.Builder next(String label, String description) {
    PositionalParamSpec.Builder operand =
        PositionalParamSpec.builder()
            .index(Integer.toString(operands.size()))
            .paramLabel(label)
            .type(String.class)
            .hasInitialValue(false);
    return description.equals(HIDDEN) ? operand.hidden(true) : operand.description(description);
  }

  private ValueBinding add(PositionalParamSpec.Builder operand) {
    ValueBinding binding = new ValueBinding();
    operands.add(operand.getter(binding).setter(binding));
    return binding;
  }
}
