package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

class ShortcutTest {
  private static final List<String> FLAGS =
      List.of(
          "-v",
          "-A",
          "-X",
          "-q",
          "--quiet",
          "--echo",
          "--problems",
          "--json",
          "a.pcap",
          "./replay",
          "@a.b",
          "help");
  private static final List<String> OPTIONS =
      List.of(
          "-r",
          "--read",
          "-i",
          "--iface",
          "--udp",
          "--tcp",
          "--port",
          "--grep",
          "-Y",
          "--where",
          "--by",
          "-c",
          "--count",
          "--show",
          "--format",
          "-w",
          "--write",
          "--save-streams");
  private static final List<String> VALUES =
      List.of(
          "1", "53,80", "-", "-q", "--", "", "json", "Flows", "a b", "@x", "\"q\"", "a=b", "010",
          "replay", "${x}");

  @Property(seed = "9", tries = 3000)
  void whatItUnderstandsMeansWhatPicocliMakesOfIt(@ForAll long seed) throws IllegalAccessException {
    Random random = new Random(seed);
    List<String> line = new ArrayList<>();
    for (int i = random.nextInt(4); i >= 0; i--) {
      boolean flag = random.nextInt(3) == 0;
      line.add(
          flag
              ? FLAGS.get(random.nextInt(FLAGS.size()))
              : OPTIONS.get(random.nextInt(OPTIONS.size())));
      if (!flag) {
        line.add(VALUES.get(random.nextInt(VALUES.size())));
      }
    }
    String[] words = line.toArray(String[]::new);
    InspectCommand quick = new InspectCommand();
    if (quick.readQuickly(words)) {
      CommandLine full = Commands.forArguments(words);
      full.parseArgs(words);
      assertEquals(state(full.getCommand()), state(quick), line.toString());
    }
  }

  @Test
  void itTakesTheUsualLinesAndLeavesTheRest() {
    assertTrue(new InspectCommand().readQuickly("--iface", "lo", "--udp", "8080", "--echo"));
    assertTrue(new InspectCommand().readQuickly("-r", "-", "--show", "flows", "--format", "json"));
    assertFalse(new InspectCommand().readQuickly("-r", "file", "udp"));
    assertTrue(new InspectCommand().readQuickly("a.pcap", "--json"));
    assertFalse(new InspectCommand().readQuickly("-r"));
  }

  /** Every field of a command and its mixins. */
  private static String state(Object value) throws IllegalAccessException {
    if (value instanceof boolean[] flags) {
      return "" + flags.length;
    }
    if (value == null
        || value instanceof Enum
        || !value.getClass().getName().startsWith("dev.inspect")) {
      return String.valueOf(value);
    }
    StringJoiner fields = new StringJoiner(", ", "{", "}");
    for (Field field : value.getClass().getDeclaredFields()) {
      if (!Modifier.isStatic(field.getModifiers())) {
        field.setAccessible(true);
        fields.add(field.getName() + "=" + state(field.get(value)));
      }
    }
    return fields.toString();
  }
}
