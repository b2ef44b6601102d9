package dev.inspect.cli.syntax;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.time.DayOfWeek;
import java.util.List;
import org.junit.jupiter.api.Test;
import picocli.CommandLine.MissingParameterException;

class CommandTest {
  private static final class Sample extends Command {
    final Setting<String> first = operand("FIRST", "An operand.");
    final List<String> rest = operands("REST", HIDDEN);
    final Flag quiet = flag("-q --quiet", "A flag.");
    final Flag verbose = counted("-v", "A counted flag.");
    final Option<Path> file = option("-w", "FILE", Path.class, "An option.");
    final Setting<DayOfWeek> day = setting("--day", "DAY", DayOfWeek.MONDAY, "A setting.");
    final List<String> names = commaSeparated("-i", "NAME", "A list.");

    Sample() {
      super("sample", "Has one of each kind.");
      alias("--name", "NAME", names);
      shorthand("--sunday", day, DayOfWeek.SUNDAY);
    }

    @Override
    public int call() {
      return 0;
    }
  }

  private static Sample parse(String line) {
    Sample sample = new Sample();
    sample.parser().setOverwrittenOptionsAllowed(true).parseArgs(line.split(" ", -1));
    return sample;
  }

  @Test
  void whatIsLeftOutHasItsDefault() {
    Sample sample = parse("a");
    assertFalse(sample.quiet.isSet() || sample.verbose.isSet() || sample.file.given());
    assertEquals(DayOfWeek.MONDAY, sample.day.get());
    assertEquals(List.of(), sample.names);
    assertThrows(MissingParameterException.class, () -> parse("-q"));
  }

  @Test
  void flagsClusterAndTakeNoOperand() {
    Sample sample = parse("-vqv a -v true -qw one c");
    assertTrue(sample.quiet.isSet());
    assertEquals(3, sample.verbose.count());
    assertEquals(Path.of("one"), sample.file.get());
    assertEquals("a", sample.first.get());
    assertEquals(List.of("true", "c"), sample.rest);
  }

  @Test
  void aListKeepsEveryValueUnderEitherName() {
    assertEquals(List.of("a", "b", "c", "d", "e"), parse("x --name a -i b,c --name d -i e").names);
  }

  @Test
  void theLastOfASettingAndItsShorthandHolds() {
    assertEquals(DayOfWeek.SUNDAY, parse("x --day FRIDAY --sunday").day.get());
    assertEquals(DayOfWeek.FRIDAY, parse("x --sunday --day FRIDAY").day.get());
  }
}
