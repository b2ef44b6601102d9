package dev.inspect.decoder.keys;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.inspect.capture.Wire;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;

/**
 * Reads the lines of a key log, from pieces that may end anywhere.
 *
 * <pre>
 * LABEL  the client's random in hex  the secret in hex
 * </pre>
 */
final class KeyLogParser {
  /** Any line that we use is shorter. The rest of a longer one is passed over. */
  private static final int MAX_LINE = 512;

  private static final Map<String, KeyLabel> LABELS = new HashMap<>();

  /** Each ASCII character's value in hex, or -1. A long log is read before the compiler is warm. */
  private static final byte[] DIGITS = new byte[128];

  static {
    for (int c = 0; c < DIGITS.length; c++) {
      DIGITS[c] = (byte) Character.digit(c, 16);
    }
    for (KeyLabel label : KeyLabel.values()) {
      LABELS.put(label.name(), label);
      // Older QUIC libraries write these.
      LABELS.put("QUIC_" + label.name(), label);
    }
  }

  private final SecretTable table;
  private final byte[] line = new byte[MAX_LINE];
  private int length;
  private int position;
  private long secrets;
  private boolean privateKey;

  KeyLogParser(SecretTable table) {
    this.table = table;
  }

  /** How many lines gave a secret. */
  long secrets() {
    return secrets;
  }

  /** Whether the text holds a private key in PEM, which people mistake for a key log. */
  boolean sawPrivateKey() {
    return privateKey;
  }

  void feed(byte[] data, int count) {
    for (int i = 0; i < count; i++) {
      byte b = data[i];
      if (b == '\n' || b == '\r') {
        table.badLines += take() ? 0 : 1;
        length = 0;
      } else if (b > 0 && length < MAX_LINE) {
        // All that counts is ASCII, so this passes over byte order marks and reads UTF-16 too.
        line[length++] = b;
      }
    }
  }

  /** Tries a last line that has no end. If more of it comes, that replaces what this gave. */
  void pause() {
    var unused = take();
  }

  /** Forgets an unfinished line. */
  void reset() {
    length = 0;
  }

  /** Returns whether the line makes sense, which it does if it has a label of no use to us. */
  private boolean take() {
    position = 0;
    int start = nextWord();
    String name =
        start == length
            ? "#"
            : new String(line, start, position - start, US_ASCII).toUpperCase(Locale.ROOT);
    KeyLabel label = LABELS.get(name);
    if (label == null) {
      privateKey |=
          name.equals("-----BEGIN") && new String(line, 0, length, US_ASCII).contains("PRIVATE");
      return name.startsWith("#") || name.contains("_SECRET") || name.matches("RSA|ECH_.*");
    }
    byte[] random = nextHex();
    byte[] secret = nextHex();
    boolean sized = secret.length == 48 || (secret.length == 32 && label != KeyLabel.CLIENT_RANDOM);
    if (random.length != 32 || !sized) {
      return false;
    }
    table.put(random, label, secret);
    secrets++;
    return true;
  }

  /** Moves past the next word, and returns where it starts. */
  private int nextWord() {
    int start = position;
    while (start < length && line[start] <= ' ') {
      start++;
    }
    int end = start;
    while (end < length && line[end] > ' ') {
      end++;
    }
    position = end;
    return start;
  }

  /** Returns the bytes that the next word spells, or none if it is not hex. */
  private byte[] nextHex() {
    int start = nextWord();
    byte[] bytes = new byte[(position - start) / 2];
    int wrong = -((position - start) % 2);
    for (int i = 0; i < bytes.length; i++) {
      int value = DIGITS[line[start + 2 * i]] << 4 | DIGITS[line[start + 2 * i + 1]];
      wrong |= value;
      bytes[i] = (byte) value;
    }
    return wrong < 0 ? Wire.NO_BYTES : bytes;
  }
}
