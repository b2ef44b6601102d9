package dev.inspect.cli.syntax;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** A command: its options, its operands in the order that they are declared, and what it does. */
public abstract class Command extends OptionSet {
  static {
    // Or picocli would load java.sql and java.time for converters, and search every jar for Groovy.
    System.setProperty("picocli.converters.excludes", ".*");
    System.setProperty("picocli.disable.closures", "true");
  }

  private final String name;
  private final String description;
  private int operands;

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

  /** Adds to the model what is not an option: a synopsis, a footer, subcommands. */
  protected void configure(CommandSpec spec) {}

  /** Makes the parser that fills in this command's fields. Call it once. */
  public final CommandLine parser() {
    CommandSpec spec =
        CommandSpec.wrapWithoutInspection(this).interpolateVariables(false).name(name);
    spec.usageMessage().description(description);
    for (ArgSpec argument : arguments) {
      spec.add(argument);
    }
    CommandLine parser = new CommandLine(spec);
    configure(spec);
    return parser;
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
    add(
        next(label, description)
            .index(operands + "..*")
            .arity("0..1")
            .type(List.class)
            .getter(binding)
            .setter(binding));
    return values;
  }

  private PositionalParamSpec.Builder next(String label, String description) {
    PositionalParamSpec.Builder operand =
        PositionalParamSpec.builder()
            .index(Integer.toString(operands))
            .paramLabel(label)
            .type(String.class)
            .hasInitialValue(false);
    return description.equals(HIDDEN) ? operand.hidden(true) : operand.description(description);
  }

  private ArgSpec add(PositionalParamSpec.Builder operand) {
    ArgSpec spec = operand.build();
    arguments.add(spec);
    operands++;
    return spec;
  }
}
