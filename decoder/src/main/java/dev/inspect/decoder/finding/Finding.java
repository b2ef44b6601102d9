package dev.inspect.decoder.finding;

import dev.inspect.decoder.output.Fields;
import dev.inspect.decoder.output.Key;
import dev.inspect.decoder.output.Style;
import dev.inspect.decoder.output.Text;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Something that went wrong.
 *
 * @param text what happened and the usual cause, in our own ASCII
 * @param packets the numbers of the packets that the text cites
 */
public record Finding(Code code, String text, List<Long> packets) {
  private static final Key CODE = Key.of("code");
  private static final Key TEXT = Key.of("text");
  private static final Key PACKETS = Key.of("packets");

  static Finding of(Code code, String text, long... packets) {
    return new Finding(code, text, LongStream.of(packets).distinct().sorted().boxed().toList());
  }

  /** Joins two findings of one code, such as one about each side. */
  Finding and(Finding other) {
    List<Long> all =
        Stream.concat(packets.stream(), other.packets.stream()).distinct().sorted().toList();
    return new Finding(code, text + " " + other.text, all);
  }

  public void describe(Fields out) {
    out.word(CODE, code.word());
    out.text(TEXT, text);
    out.beginList(PACKETS);
    for (long packet : packets) {
      out.number(Key.ITEM, packet);
    }
    out.endList();
  }

  /** Writes {@code code: text} and ends the line. */
  public void print(Text out) {
    out.style(code == Code.CAPTURE_GAP ? Style.WARNING : Style.ERROR).ascii(code.word());
    out.style(Style.PLAIN).ascii(": ").text(text).endLine();
  }
}
