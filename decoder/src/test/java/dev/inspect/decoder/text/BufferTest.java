package dev.inspect.decoder.text;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

class BufferTest {
  @Test
  void everyNumberThatATableWritesReadsAsJavaWritesIt() {
    Buffer out = new Buffer(8);
    for (int value = 0; value <= 1_000_001; value++) {
      String text = Integer.toString(value);
      assertEquals(text, out.truncate(0).number(value).toString());
      assertEquals(text.length(), Buffer.digitCount(value));
    }
    assertEquals(10, Buffer.digitCount(Integer.MAX_VALUE));
    assertEquals("000907", out.truncate(0).sixDigits(907).toString());
  }

  @Test
  void aLabelOfAnyLengthIsWrittenWhole() {
    for (int length = 0; length <= 20; length++) {
      String text = "abcdefghijklmnopqrst".substring(0, length);
      assertEquals(
          "<" + text + ">", new Label(text).write(new Buffer(1).put('<')).put('>').toString());
    }
  }
}
