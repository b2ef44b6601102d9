package dev.inspect.decoder.keys;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.capture.Summary;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KeyringTest {
  private static final byte[] RANDOM = HexFormat.of().parseHex("ab".repeat(32));
  private static final String SECRET = "cd".repeat(47) + "ef";
  private static final String LINE = "CLIENT_TRAFFIC_SECRET_0 " + "ab".repeat(32) + " " + SECRET;

  private static String found(KeySource keys) {
    keys.refresh();
    byte[] secret = keys.find(RANDOM, KeyLabel.CLIENT_TRAFFIC_SECRET_0);
    return secret == null ? "" : HexFormat.of().formatHex(secret);
  }

  private static String summary(Keyring keys) {
    Summary summary = new Summary();
    keys.summarize(summary);
    return summary.toString();
  }

  @Test
  void aLogIsReadAsProgramsWriteIt() {
    for (byte[] log :
        List.of(
            ("\ufeff" + LINE + "\r\n").getBytes(UTF_8),
            ("# SSL/TLS secrets log file\n\nEXPORTER_SECRET 00 00\n" + LINE).getBytes(UTF_8),
            (LINE.toUpperCase(Locale.ROOT) + "\nCLIENT_RANDOM abab").getBytes(UTF_8),
            (" " + LINE.replace(' ', '\t') + " \r").getBytes(UTF_8),
            (LINE + "\r\n").getBytes(UTF_16))) {
      Keyring keys = new Keyring(false);
      keys.add(log);
      assertEquals(SECRET, found(keys));
      assertEquals("", summary(keys));
    }
  }

  @Test
  void damagedLinesAreCounted() {
    Keyring keys = new Keyring(false);
    keys.add(
        (LINE + "0\n" + LINE.replace('c', 'x') + "\n" + "y".repeat(9000) + "\n").getBytes(UTF_8));
    assertEquals("", found(keys));
    assertEquals("3 key log lines not understood", summary(keys));
  }

  @Property(tries = 60, seed = "15")
  void aLineMayBeWrittenInTwoGoes(@ForAll @IntRange(max = 185) int cut) {
    SecretTable table = new SecretTable();
    KeyLogParser parser = new KeyLogParser(table);
    for (String piece : List.of(LINE.substring(0, cut), LINE.substring(cut) + "\n")) {
      parser.feed(piece.getBytes(UTF_8), piece.length());
      parser.pause();
    }
    assertArrayEquals(
        HexFormat.of().parseHex(SECRET), table.find(RANDOM, KeyLabel.CLIENT_TRAFFIC_SECRET_0));
    assertEquals(0, table.badLines);
  }

  @Test
  void aLogMayAppearGrowAndBeEmptied(@TempDir Path folder) throws IOException {
    Path log = folder.resolve("keys");
    try (Keyring keys = new Keyring(true)) {
      keys.follow(log);
      assertEquals("", found(keys));
      assertTrue(summary(keys).contains("no such file"));
      Files.writeString(log, "# a first line\n");
      assertEquals("", found(keys));
      Files.writeString(log, LINE + "\n", StandardOpenOption.APPEND);
      assertEquals(SECRET, found(keys));
      Files.writeString(log, LINE.replace("ef", "00") + "\n");
      assertEquals(SECRET.replace("ef", "00"), found(keys));
    }
  }

  @Test
  void theSecretsUsedLongestAgoGiveWay() {
    SecretTable table = new SecretTable(1000);
    table.put(RANDOM, KeyLabel.CLIENT_RANDOM, new byte[48]);
    for (int i = 0; i < 20; i++) {
      table.put(ByteBuffer.allocate(32).putInt(i).array(), KeyLabel.CLIENT_RANDOM, new byte[48]);
      assertNotNull(table.find(RANDOM, KeyLabel.CLIENT_RANDOM));
    }
    assertNull(table.find(new byte[32], KeyLabel.CLIENT_RANDOM));
    Summary summary = new Summary();
    table.summarize(summary);
    assertTrue(summary.toString().startsWith("16 older connections dropped"), summary::toString);
  }
}
