package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;

class CommandsTest {
  private static final CommandSpec ALL = Commands.all().getCommandSpec();
  private static final List<String> STARTS =
      List.of("", "", "", "", "run", "replay f", "proxy 80", "tunnel expose --server=1 --keys=k");
  private static final List<String> VALUES =
      List.of("1", "1", "53,80", "-", "--", "", "json", "a b", "-1", "-4", "-z", "-nri", "true");

  @Property(seed = "9", tries = 2000)
  void aLineMeansTheSameWithoutTheOptionsThatItCannotName(@ForAll long seed) {
    Random random = new Random(seed);
    String start = pick(STARTS, random);
    List<String> line = new ArrayList<>(start.isEmpty() ? List.of() : List.of(start.split(" ")));
    CommandSpec command = ALL;
    for (String word : line) {
      command = command.subcommands().getOrDefault(word, command.commandLine()).getCommandSpec();
    }
    List<String> names = List.copyOf(command.optionsMap().keySet());
    for (int i = random.nextInt(3); i >= 0; i--) {
      String name = pick(names, random);
      String value = pick(random.nextInt(4) == 0 ? names : VALUES, random);
      line.addAll(
          switch (random.nextInt(6)) {
            case 0 -> List.of(name);
            case 1 -> List.of(name + "=" + value);
            case 2 -> List.of(name + value);
            default -> List.of(name, value);
          });
    }
    String[] words = line.toArray(String[]::new);
    assertEquals(
        meaning(Commands.whole(words), words),
        meaning(Commands.sparse(words), words),
        line.toString());
  }

  @Test
  void aUsualLineBuildsFewOptions() {
    CommandSpec root = Commands.sparse("-nr", "a.pcap", "--show", "flows").getCommandSpec();
    assertTrue(root.options().size() < 10, root.options().toString());
    assertNull(root.findOption("--format"));
  }

  private static String pick(List<String> words, Random random) {
    return words.get(random.nextInt(words.size()));
  }

  private static String meaning(CommandLine parser, String... words) {
    StringBuilder meaning = new StringBuilder();
    try {
      for (ParseResult part = parser.parseArgs(words); part != null; part = part.subcommand()) {
        for (ArgSpec argument : part.matchedArgs()) {
          meaning.append(argument).append(argument.typedValues());
        }
      }
      return meaning.toString();
    } catch (ParameterException e) {
      return "refused";
    }
  }
}
