package dev.inspect.decoder.finding;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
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
  static final Schema SCHEMA = new Schema();

  private static final Field CODE =
      SCHEMA.require(Field.choice("code", "The kind of trouble.", Code.values()));
  private static final Field TEXT =
      SCHEMA.require(Field.text("text", "The evidence and the cause, in words."));
  private static final Field PACKETS =
      SCHEMA.add(Field.number("packets", "The packets that the text cites.").repeated());

  static Finding of(Code code, String text, long... packets) {
    return new Finding(code, text, LongStream.of(packets).distinct().sorted().boxed().toList());
  }

  /** Joins two findings of one code, such as one about each side. */
  Finding and(Finding other) {
    List<Long> all =
        Stream.concat(packets.stream(), other.packets.stream()).distinct().sorted().toList();
    return new Finding(code, text + " " + other.text, all);
  }

  public void describe(FieldVisitor out) {
    out.word(CODE, code.word());
    out.text(TEXT, text);
    out.beginList(PACKETS);
    for (long packet : packets) {
      out.number(Field.ITEM, packet);
    }
    out.endList();
  }
}
