package dev.inspect.decoder.message.parse;

import java.util.HexFormat;

/** Takes the particulars out of names, so that calls of one kind can be counted together. */
public final class Operations {
  private static final String ID = "{id}";
  private static final int MAX_LENGTH = 256;
  private static final int UUID_LENGTH = 36;

  /** No word is this long and all hex. */
  private static final int LONG_HEX = 12;

  private Operations() {}

  /** Replaces each part between separators that is a number, a UUID or long hex. */
  public static String withoutIds(String name, char separator) {
    StringBuilder plain = new StringBuilder();
    for (int at = 0; at <= name.length() && plain.length() <= MAX_LENGTH; ) {
      int next = name.indexOf(separator, at);
      int end = next < 0 ? name.length() : next;
      int extension = name.lastIndexOf('.', end - 1);
      int stem = extension > at && isExtension(name, extension + 1, end) ? extension : end;
      if (isId(name, at, stem)) {
        plain.append(ID).append(name, stem, end);
      } else {
        plain.append(name, at, end);
      }
      plain.append(next < 0 ? "" : String.valueOf(separator));
      at = end + 1;
    }
    return Scan.shorten(plain.toString(), MAX_LENGTH);
  }

  private static boolean isExtension(String name, int at, int end) {
    return at < end && Character.isLetter(name.charAt(at));
  }

  private static boolean isId(String name, int at, int end) {
    boolean digits = true;
    for (int i = at; i < end; i++) {
      char c = name.charAt(i);
      int place = i - at;
      boolean dash =
          c == '-' && end - at == UUID_LENGTH && place >= 8 && place <= 23 && place % 5 == 3;
      if (!dash && !HexFormat.isHexDigit(c)) {
        return false;
      }
      digits &= Scan.isDigit(c);
    }
    return end > at && (digits || end - at >= LONG_HEX);
  }
}
