package dev.inspect.decoder.protocol.kafka;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Malformed;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The fields of a message, read from a line of words, each {@code
 * [*|?]TYPE[:MEANING][@FIRST-LAST]}. A type is a width in bytes, {@code u} for a UUID, {@code s}
 * for a string, {@code b} for bytes, {@code r} for records, or an opening brace for a structure, up
 * to its closing one. {@code *} makes an array, {@code ?} a structure that may be absent, and the
 * range says which versions have it.
 *
 * <p>In a flexible version, a length is a varint that is one too large, and tagged fields end each
 * structure.
 */
final class KafkaLayout {
  enum Meaning {
    NONE,
    TOPIC,
    TOPIC_ID,
    PARTITION,
    OFFSET,
    GROUP,
    ACKS,
    ERROR,
    MESSAGE
  }

  private record Part(
      char mark, char type, Meaning meaning, int first, int last, List<Part> members) {}

  private final String text;

  /** Parsed at the first use, as most layouts never have one. Threads may each do so. */
  private volatile @Nullable List<Part> parts;

  KafkaLayout(String text) {
    this.text = text;
  }

  private static List<Part> parse(Iterator<String> words) {
    List<Part> parts = new ArrayList<>();
    while (words.hasNext()) {
      String word = words.next();
      if (word.equals("}")) {
        break;
      }
      String[] when = word.split("[@-]", -1);
      String[] what = when[0].split(":", -1);
      char type = what[0].charAt(what[0].length() - 1);
      parts.add(
          new Part(
              word.charAt(0),
              type,
              what.length == 1 ? Meaning.NONE : Meaning.valueOf(what[1].toUpperCase(Locale.ROOT)),
              when.length == 1 ? 0 : Integer.parseInt(when[1]),
              when.length == 1 ? Integer.MAX_VALUE : Integer.parseInt(when[2]),
              type == '{' ? parse(words) : List.of()));
    }
    return List.copyOf(parts);
  }

  /**
   * {@code tagged} says whether the header before it ends with tagged fields, if it is flexible.
   */
  void read(ByteReader in, int version, boolean flexible, boolean tagged, KafkaContent out)
      throws Malformed {
    List<Part> known = parts;
    if (known == null) {
      known = text.isEmpty() ? List.of() : parse(List.of(text.split(" ", -1)).iterator());
      parts = known;
    }
    Reading reading = new Reading(in, version, flexible, out);
    if (tagged) {
      reading.tags();
    }
    reading.structure(known);
  }

  private record Reading(ByteReader in, int version, boolean flexible, KafkaContent out) {
    void tags() throws Malformed {
      for (long count = flexible ? in.varint() : 0; count > 0; count--) {
        in.varint();
        in.skip(in.varint());
      }
    }

    /** A null has the length -1, and is taken as empty. */
    long length(boolean small) throws Malformed {
      return Math.max(0, flexible ? in.varint() - 1 : small ? (short) in.u16() : (int) in.u32());
    }

    void structure(List<Part> parts) throws Malformed {
      for (Part part : parts) {
        if (version < part.first || version > part.last) {
          continue;
        }
        long count = part.mark == '*' ? length(false) : part.mark == '?' && in.u8() > 0x7f ? 0 : 1;
        // An item has at least a byte, so a false count soon runs past the end.
        for (long i = Math.min(count, in.remaining() + 1L); i > 0; i--) {
          value(part);
        }
      }
      tags();
    }

    void value(Part part) throws Malformed {
      switch (part.type) {
        case '{' -> {
          out.enter();
          structure(part.members);
          out.leave();
        }
        case 's' -> {
          ByteReader text = in.slice(length(true));
          if (part.meaning != Meaning.NONE) {
            out.text(part.meaning, text.rest());
          }
        }
        case 'b' -> in.skip(length(false));
        case 'r' -> {
          long length = length(false);
          long kept = Math.min(length, in.remaining());
          // What there is of a cut message is still counted.
          out.records(in.slice(kept));
          in.skip(length - kept);
        }
        case 'u' -> out.id(part.meaning, in.data(), in.skip(16));
        case '1' -> in.skip(1);
        case '2' -> out.number(part.meaning, (short) in.u16());
        case '4' -> out.number(part.meaning, Wire.i32(in.data(), in.skip(4)));
        default -> out.number(part.meaning, in.i64());
      }
    }
  }
}
