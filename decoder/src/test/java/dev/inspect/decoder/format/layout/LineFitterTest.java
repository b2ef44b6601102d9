package dev.inspect.decoder.format.layout;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class LineFitterTest {
  private static final Terminal WIDE_KANJI =
      new Terminal() {
        @Override
        public int columns() {
          return 20;
        }

        @Override
        public int columnsOf(int codePoint) {
          return codePoint == '字' ? 2 : 1;
        }
      };

  private static String wrap(String text) {
    return String.join("|", LineFitter.wrap(text, WIDE_KANJI, 20));
  }

  private static String cut(String head, String preview) {
    return String.join("|", LineFitter.wrap(head, preview, 8, "...", WIDE_KANJI, 20));
  }

  @Test
  void wordsWrapOntoIndentedLines() {
    assertEquals("the quick brown foxy|    jumps", wrap("the quick brown foxy jumps"));
    assertEquals("  the quick brown|      jumps", wrap("  the quick brown jumps"));
  }

  @Test
  void aFieldAndAnAmountStayWhole() {
    assertEquals("GET /the/page|    [cut after 9]", wrap("GET /the/page  [cut after 9]"));
    assertEquals("it has taken all|    12 ms", wrap("it has taken all 12 ms"));
  }

  @Test
  void onlyAWordLongerThanALineIsBroken() {
    assertEquals("see abcdefghijklmnop|    qrstuvwxyz", wrap("see abcdefghijklmnopqrstuvwxyz"));
  }

  @Test
  void colourTakesNoRoomAndKanjiTakeDouble() {
    String coloured = Style.ERROR.ansi() + "x".repeat(20) + Style.PLAIN.ansi();
    assertEquals(coloured, wrap(coloured));
    assertEquals("字字字字字 字字字字|    字", wrap("字字字字字 字字字字 字"));
  }

  @Test
  void aPreviewIsCutBetweenCharactersAndEscapes() {
    assertEquals("head  fits just fine", cut("head  ", "fits just fine"));
    assertEquals("head  one two thr...", cut("head  ", "one two three four"));
    assertEquals("head  \\x00\\x01...", cut("head  ", "\\x00\\x01\\x02\\x03"));
    assertEquals("head  字字字字字...", cut("head  ", "字".repeat(8)));
  }

  @Test
  void aPreviewWithLittleRoomGetsItsOwnLine() {
    assertEquals(
        "a longer head|    one two three...", cut("a longer head  ", "one two three four"));
    assertEquals("a longer head  one", cut("a longer head  ", "one"));
  }

  @Property(seed = "1")
  void noLineIsTooWideAndNothingIsLost(
      @ForAll @Chars({' ', ' ', 'a', '1', '字', '\\'}) String text,
      @ForAll @IntRange(min = 2, max = 40) int width) {
    List<String> lines = LineFitter.wrap(text, WIDE_KANJI, width);
    for (String line : lines) {
      assertTrue(line.replace("字", "xx").length() <= width, line);
    }
    assertEquals(text.replace(" ", ""), String.join("", lines).replace(" ", ""));
  }
}
