package dev.inspect.cli;

import dev.inspect.decoder.text.Spelling;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Puts picocli's complaints as one line with a cure. */
final class UsageErrors {
  private UsageErrors() {}

  static String explain(ParameterException e) {
    CommandSpec command = e.getCommandLine().getCommandSpec();
    String help = "see " + command.qualifiedName() + " --help";
    if (e instanceof UnmatchedArgumentException unmatched && unmatched.isUnknownOption()) {
      String typed = unmatched.getUnmatched().get(0).split("=", 2)[0];
      String nearest = Spelling.nearest(typed, command.optionsMap().keySet());
      return "unknown option "
          + typed
          + ": "
          + (nearest == null ? help : "did you mean " + nearest + "?");
    }
    ArgSpec argument = e.getArgSpec();
    if (argument instanceof OptionSpec option && e.getValue() != null) {
      String start = option.longestName() + ": ";
      Object[] choices = option.type().getEnumConstants();
      if (choices != null) {
        String names = Stream.of(choices).map(Object::toString).collect(Collectors.joining(", "));
        return start + "'" + e.getValue() + "' is not one of " + names.toLowerCase(Locale.ROOT);
      }
      if (option.type().isPrimitive() || Number.class.isAssignableFrom(option.type())) {
        return start + "'" + e.getValue() + "' is not a whole number in range; " + help;
      }
    }
    return e.getMessage() + "; " + help;
  }
}
