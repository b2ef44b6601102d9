package dev.inspect.decoder.select;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.text.Finder;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * A search of payloads.
 *
 * @param invert select what does not match
 */
public record Grep(Finder finder, boolean invert) {
  /** Parses an RE2 expression, or throws an {@link IllegalArgumentException}. */
  public static Grep regex(String regex, boolean ignoreCase, boolean invert) {
    boolean literal = !regex.isEmpty();
    for (int i = 0; i < regex.length(); i++) {
      char c = regex.charAt(i);
      literal &= "\\.+*?()|[]{}^$".indexOf(c) < 0 && (c < 0x80 || !ignoreCase);
    }
    return new Grep(
        literal ? new Literal(regex.getBytes(UTF_8), ignoreCase) : new Regex(regex, ignoreCase),
        invert);
  }

  /** Parses bytes such as {@code deadbeef}, {@code 0xDEAD} or {@code de:ad be:ef}. */
  public static Grep hex(String hex, boolean invert) {
    String digits = hex.replaceAll("0[xX]|\\\\x|[\\s:,-]", "");
    if (digits.length() % 2 != 0 || !digits.matches("[0-9a-fA-F]+")) {
      throw new IllegalArgumentException(
          "'" + hex + "' is not hex: write whole bytes, as in deadbeef");
    }
    return new Grep(new Literal(HexFormat.of().parseHex(digits), false), invert);
  }

  /** What finds a match in anything that holds a selected payload. An anchored regex would not. */
  @Nullable Finder needle() {
    return finder instanceof Literal && !invert ? finder : null;
  }

  /** Whether these bytes are selected. */
  public boolean selects(byte[] data, int at, int length) {
    return finder.isIn(data, at, length) != invert;
  }

  /** Whether a packet is selected, by its payload or by that of the packet that it quotes. */
  public boolean selects(Packet packet) {
    Packet quoted = packet.quoted();
    Packet searched = quoted == null ? packet : quoted;
    return selects(searched.payloadData(), searched.payloadOffset(), searched.payloadLength());
  }
}
