package dev.inspect.decoder.finding;

import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Something that went wrong.
 *
 * @param text what happened and the usual cause, safe on a terminal
 * @param packets the numbers of the packets that the text cites
 */
public record Finding(Code code, String text, List<Long> packets) {
  static final Schema SCHEMA = new Schema();

  private static final Field CODE =
      SCHEMA.require(Field.choice("code", "The kind of trouble.", Code.values()));
  private static final Field TEXT =
      SCHEMA.require(
          Field.text(
              "text",
              "The evidence, the cause, the error that the program shows, and what to check."));
  private static final Field PACKETS =
      SCHEMA.add(Field.number("packets", "The packets that the text cites.").repeated());

  private static final String SENTENCE_END = "(?<=\\.) (?=[A-Z])";

  static Finding of(Code code, String text, long... packets) {
    return new Finding(code, text, LongStream.of(packets).distinct().sorted().boxed().toList());
  }

  /** Adds the error that a side's program shows. */
  Finding sees(Side side, String error) {
    return advise("The " + side.word() + " sees " + error + ".");
  }

  /** Adds the one thing to look at. */
  Finding check(String what) {
    return advise("Check " + what + ".");
  }

  Finding advise(String sentence) {
    return new Finding(code, text + " " + sentence, packets);
  }

  /** What was seen: the text up to the colon that leads to the cause. */
  String evidence() {
    int colon = text.indexOf(": ");
    return colon < 0 ? text : text.substring(0, colon);
  }

  /** Puts a sentence after the first, and so before the advice. */
  Finding adding(String sentence) {
    String[] parts = text.split(SENTENCE_END, 2);
    return new Finding(
        code, parts[0] + " " + sentence + (parts.length > 1 ? " " + parts[1] : ""), packets);
  }

  /** Joins two findings of one code, such as one about each side. */
  Finding and(Finding other) {
    List<Long> all =
        Stream.concat(packets.stream(), other.packets.stream()).distinct().sorted().toList();
    // Each may end with the same error and advice.
    Set<String> sentences = new LinkedHashSet<>(List.of(text.split(SENTENCE_END, -1)));
    for (String sentence : other.text.split(SENTENCE_END, -1)) {
      sentences.remove(sentence);
      sentences.add(sentence);
    }
    return new Finding(code, String.join(" ", sentences), all);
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
