package dev.inspect.decoder.text;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class EscapesTest {
  /** Each is a character, or a byte that starts none and continues none of these. */
  private static final List<byte[]> UNITS =
      Stream.of(
              "61",
              "62",
              "20",
              "5c",
              "0a",
              "1b",
              "7f",
              "ff",
              "c3",
              "c2ad",
              "c285",
              "c380",
              "c3a9",
              "d7bf",
              "d89c",
              "e280ae",
              "f09f9880")
          .map(HexFormat.of()::parseHex)
          .toList();

  /** An array that holds one character is too short to be read by words. */
  @Property(seed = "3", tries = 3000)
  void wordsAreEscapedAsTheirCharactersAreOneByOne(@ForAll long seed) {
    Random random = new Random(seed);
    int budget = 1 + random.nextInt(70);
    Buffer all = new Buffer();
    Buffer expected = new Buffer();
    int stop = 0;
    for (int left = random.nextInt(40); left > 0; left--) {
      byte[] unit = UNITS.get(random.nextInt(random.nextInt(4) == 0 ? UNITS.size() : 3));
      all.put(unit);
      stop += expected.size() < budget ? Escapes.oneLine(expected, unit, 0, unit.length, 16) : 0;
    }
    // What lies past the end would complete a character.
    byte[] data = Arrays.copyOf(all.array(), all.size() + random.nextInt(12));
    Arrays.fill(data, all.size(), data.length, (byte) 0xa9);
    Buffer out = new Buffer(1);
    assertEquals(stop, Escapes.oneLine(out, data, 0, all.size(), budget));
    assertEquals(expected.toString(), out.toString());
  }
}
