package dev.inspect.decoder.protocol.redis;

import dev.inspect.decoder.message.parse.Scan;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;

/** Splits a command that was typed as a line, with the quotes and escapes that Redis takes. */
final class InlineCommand {
  private InlineCommand() {}

  static List<String> split(byte[] data, int at, int end) {
    List<String> words = new ArrayList<>();
    for (int i = Scan.skipSpace(data, at, end); i < end; i = Scan.skipSpace(data, i, end)) {
      ByteArrayOutputStream word = new ByteArrayOutputStream();
      byte quote = 0;
      while (i < end && (quote != 0 || !Scan.isSpace(data[i]))) {
        byte b = data[i++];
        if (quote == 0 ? b == '"' || b == '\'' : b == quote) {
          quote = quote == 0 ? b : 0;
        } else if (b == '\\' && i < end && (quote == '"' || (quote == '\'' && data[i] == quote))) {
          i = unescape(data, i, end, word);
        } else {
          word.write(b);
        }
      }
      words.add(Scan.string(word.toByteArray(), 0, word.size()));
    }
    return words;
  }

  /** Takes what follows a backslash, and returns where that ends. */
  private static int unescape(byte[] data, int at, int end, ByteArrayOutputStream word) {
    boolean hex = data[at] == 'x' && end - at >= 3;
    long value = hex ? Scan.number(Scan.string(data, at + 1, at + 3), 16) : -1;
    if (value >= 0) {
      word.write((int) value);
      return at + 3;
    }
    int named = "nrtba".indexOf(data[at]);
    word.write(named < 0 ? data[at] : "\n\r\t\b\7".charAt(named));
    return at + 1;
  }
}
