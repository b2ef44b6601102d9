package dev.inspect.decoder.select;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.inspect.decoder.text.Finder;
import dev.inspect.decoder.text.Utf8;
import java.util.Arrays;

/**
 * Finds an RE2 expression, in time linear in the payload. An ASCII expression sees each byte as one
 * character, so that {@code \xff} finds that byte. Any other sees UTF-8.
 */
final class Regex implements Finder {
  private static final byte SUBSTITUTE = 0x1a;

  private final Pattern pattern;
  private final boolean ascii;
  private int start;
  private int end;

  Regex(String regex, boolean ignoreCase) {
    RegexLimits.check(regex, ignoreCase);
    try {
      pattern =
          Pattern.compile(regex, Pattern.MULTILINE | (ignoreCase ? Pattern.CASE_INSENSITIVE : 0));
    } catch (PatternSyntaxException e) {
      throw new IllegalArgumentException(
          "'"
              + regex
              + "' is not an RE2 expression ("
              + e.getDescription()
              + "): put a backslash before punctuation that stands for itself",
          e);
    }
    ascii = regex.getBytes(UTF_8).length == regex.length();
  }

  @Override
  public boolean find(byte[] data, int at, int end, int from) {
    // One byte before the search is all that anchors look at.
    int base = Math.max(at, from - 1);
    Matcher matcher =
        ascii
            ? pattern.matcher(new Bytes(data, base, end))
            : pattern.matcher(valid(data, base, end));
    if (!matcher.find(from - base)) {
      return false;
    }
    start = base + matcher.start();
    this.end = base + matcher.end();
    return true;
  }

  /** RE2/J takes UTF-8 on trust, and a stray lead byte would hide the characters after it. */
  private static byte[] valid(byte[] data, int at, int end) {
    byte[] copy = Arrays.copyOfRange(data, at, end);
    for (int i = 0; i < copy.length; ) {
      int codePoint = Utf8.codePoint(copy, i, copy.length);
      if (codePoint < 0) {
        copy[i] = SUBSTITUTE;
      }
      i += Utf8.length(codePoint);
    }
    return copy;
  }

  @Override
  public int start() {
    return start;
  }

  @Override
  public int end() {
    return end;
  }

  private static final class Bytes implements CharSequence {
    private final byte[] data;
    private final int at;
    private final int end;

    Bytes(byte[] data, int at, int end) {
      this.data = data;
      this.at = at;
      this.end = end;
    }

    @Override
    public int length() {
      return end - at;
    }

    @Override
    public char charAt(int index) {
      return (char) (data[at + index] & 0xff);
    }

    @Override
    public CharSequence subSequence(int from, int to) {
      return new Bytes(data, at + from, at + to);
    }

    @Override
    public String toString() {
      return new String(data, at, end - at, ISO_8859_1);
    }
  }
}
