package dev.inspect.decoder.select;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.decoder.packet.Literals;
import dev.inspect.decoder.text.Finder;
import java.util.List;
import java.util.Locale;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GrepTest {
  @Property(seed = "7", tries = 2000)
  void aLiteralIsFoundWhereJavaFindsIt(
      @ForAll @Chars({'a', 'A', 'b', '@', '`'}) @StringLength(max = 60) String text,
      @ForAll @Chars({'a', 'A', 'b', '@', '`'}) @StringLength(min = 1, max = 4) String wanted,
      @ForAll @IntRange(max = 9) int spare,
      @ForAll boolean ignoreCase) {
    byte[] data = (wanted + text + wanted.repeat(1 + spare)).getBytes(UTF_8);
    int at = wanted.length();
    Finder finder = Grep.regex(wanted, ignoreCase, false).finder();
    int expected =
        ignoreCase
            ? text.toLowerCase(Locale.ROOT).indexOf(wanted.toLowerCase(Locale.ROOT))
            : text.indexOf(wanted);
    assertEquals(
        expected, finder.find(data, at, at + text.length(), at) ? finder.start() - at : -1);
  }

  @ParameterizedTest
  @CsvSource({
    "'^GET /\\w+', 0a474554202f78, true",
    "\\xff\\x00, 41ff00, true",
    "É+, e0c3a9, true",
    "^b, 6162, false",
    "a.c, 61ff63, true"
  })
  void expressionsSeeBytesOrUtf8(String regex, String hex, boolean found) {
    byte[] data = Literals.hex(hex);
    assertEquals(found, Grep.regex(regex, true, false).selects(data, 0, data.length));
    assertEquals(!found, Grep.regex(regex, true, true).selects(data, 0, data.length));
  }

  @Test
  void anExpressionThatBacktrackingWouldNeverFinishDoes() {
    byte[] data = ("a".repeat(60_000) + "!").getBytes(UTF_8);
    assertFalse(Grep.regex("(a+)+$", false, false).selects(data, 0, data.length));
  }

  @Test
  void hexIsTakenInItsUsualSpellings() {
    for (String hex : List.of("dead", "0xDEAD", "de:ad", "de ad", "\\xde\\xad")) {
      assertTrue(Grep.hex(hex, false).selects(Literals.hex("00dead"), 0, 3), hex);
    }
    assertThrows(IllegalArgumentException.class, () -> Grep.hex("dea", false));
  }
}
