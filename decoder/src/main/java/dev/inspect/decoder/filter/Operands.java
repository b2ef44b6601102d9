package dev.inspect.decoder.filter;

import dev.inspect.decoder.lookup.Accessor;
import dev.inspect.decoder.lookup.ValueType;
import dev.inspect.decoder.lookup.Values;
import dev.inspect.decoder.text.Reals;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What can be made of a field's values: slices, functions and arithmetic. */
final class Operands {
  /** The most ranges in a slice. Each may be the whole value, so they multiply its size. */
  private static final int MAX_RANGES = 16;

  /** The most values that arithmetic gives, as it pairs every value with every other. */
  private static final int MAX_RESULTS = 4096;

  private Operands() {}

  /** Gives none, one or several values for each of another accessor's. */
  private static Accessor mapped(
      Accessor from, Set<ValueType> types, BiConsumer<Values.Item, Values> step) {
    Values out = new Values();
    return new Accessor(types) {
      @Override
      public Values read() {
        Values in = from.read();
        out.clear();
        for (int i = 0; i < in.count(); i++) {
          step.accept(in.get(i), out);
        }
        return out;
      }
    };
  }

  private static void requireBytes(Accessor operand, Token token, String what) {
    if (operand.types().stream().noneMatch(ValueType::hasBytes)) {
      throw new FilterException(
          what
              + " needs text, bytes or an address, and this is "
              + ValueType.phrase(operand.types()),
          token);
    }
  }

  /** tshark measures a protocol with or without its payload, depending on what it prints. */
  private static void requireEnd(Accessor operand, Token token) {
    if (operand.isProtocol()) {
      throw new FilterException(
          "a protocol has no one end: use frame, tcp.payload, udp.payload or a field of length",
          token);
    }
  }

  /** Wireshark has no count of a field that is absent; {@code zero} says that it is 0. */
  static Accessor function(Token name, Accessor argument, boolean zero) {
    switch (name.text()) {
      case "len" -> {
        requireBytes(argument, name, "len");
        requireEnd(argument, name);
        return mapped(
            argument,
            Set.of(ValueType.NUMBER),
            (value, out) -> {
              if (value.type().hasBytes()) {
                out.add(ValueType.NUMBER, value.length());
              }
            });
      }
      case "lower", "upper" -> {
        if (!argument.types().contains(ValueType.TEXT)) {
          throw new FilterException(name.text() + " needs text", name);
        }
        char first = name.text().equals("lower") ? 'A' : 'a';
        return mapped(
            argument, Set.of(ValueType.TEXT), (value, out) -> changeCase(value, first, out));
      }
      case "count" -> {
        Values out = new Values();
        return new Accessor(ValueType.NUMBER) {
          @Override
          public Values read() {
            int count = argument.read().count();
            out.clear();
            if (count > 0 || zero) {
              out.add(ValueType.NUMBER, count);
            }
            return out;
          }
        };
      }
      default ->
          throw new FilterException(
              "there is no function " + name.quoted() + ": use len, count, lower or upper", name);
    }
  }

  private static void changeCase(Values.Item value, char first, Values out) {
    if (value.type() == ValueType.TEXT) {
      Values.Item changed = out.reserve(ValueType.TEXT, value.length());
      for (int i = 0; i < value.length(); i++) {
        byte b = value.data()[value.at() + i];
        changed.data()[changed.at() + i] = b >= first && b < first + 26 ? (byte) (b ^ 0x20) : b;
      }
    }
  }

  /** {@code ip.src#2}, or from the innermost, {@code ip.src#-1}. */
  static Accessor level(Token number, Accessor field) {
    if (!number.text().matches("-?[1-9][0-9]?")) {
      throw new FilterException("a level is 1 for the outermost, or -1 for the innermost", number);
    }
    int level = Integer.parseInt(number.text());
    Values out = new Values();
    return new Accessor(field.types()) {
      @Override
      public Values read() {
        Values in = field.read();
        out.clear();
        for (int i = 0; i < in.count(); i++) {
          if (in.get(i).layer() == (level > 0 ? level : in.layers() + 1 + level)) {
            out.add(in.get(i));
          }
        }
        return out;
      }

      @Override
      public boolean isProtocol() {
        return field.isProtocol();
      }

      @Override
      public Accessor sliced() {
        return level(number, field.sliced());
      }
    };
  }

  /** Bytes from {@code from}; either offset counts from the end if it is negative. */
  private record Range(int from, int count, int last) {
    /** Returns where the range starts in a value, or a negative number. */
    int start(int length) {
      return from < 0 ? length + from : from;
    }

    boolean fits(int length) {
      return start(length) >= 0 && start(length) < end(length) && end(length) <= length;
    }

    int end(int length) {
      return count > 0 ? start(length) + count : (last < 0 ? length + last : last) + 1;
    }
  }

  static Accessor slice(Token token, Accessor whole) {
    requireBytes(whole, token, "a slice");
    List<Range> ranges =
        Stream.of(token.text().split(",", -1)).map(text -> range(text, token)).toList();
    if (ranges.size() > MAX_RANGES) {
      throw new FilterException("a slice may have " + MAX_RANGES + " ranges", token);
    }
    if (ranges.stream().anyMatch(range -> range.from < 0)) {
      requireEnd(whole, token);
    }
    Accessor bytes = whole.sliced();
    if (ranges.stream()
        .anyMatch(range -> Math.max(range.from + 1, range.end(0)) > bytes.longest())) {
      throw new FilterException(
          "this header has "
              + bytes.longest()
              + " bytes at most: slice udp.payload, tcp.payload or frame",
          token);
    }
    return mapped(bytes, Set.of(ValueType.BYTES), (value, out) -> cut(value, ranges, out));
  }

  private static Range range(String text, Token token) {
    Matcher parts =
        Pattern.compile(
                "(-?(?:0x\\p{XDigit}{1,6}|\\d{1,8}))?(?:([:-])(-?(?:0x\\p{XDigit}{1,6}|\\d{1,8}))?)?")
            .matcher(text.replace(" ", ""));
    if (parts.matches()) {
      Long from = parts.group(1) == null ? Long.valueOf(0) : Notation.number(parts.group(1));
      Long other = parts.group(3) == null ? null : Notation.number(parts.group(3));
      String between = Objects.requireNonNullElse(parts.group(2), "");
      if (from != null && between.isEmpty() && parts.group(1) != null) {
        return new Range(from.intValue(), 1, 0);
      } else if (from != null && between.equals(":") && parts.group(3) == null) {
        return new Range(from.intValue(), 0, -1);
      } else if (from != null && other != null && between.equals(":") && other > 0) {
        return new Range(from.intValue(), other.intValue(), 0);
      } else if (from != null
          && other != null
          && between.equals("-")
          && (other >= from || (other < 0 && from >= 0))) {
        return new Range(from.intValue(), 0, other.intValue());
      }
    }
    throw new FilterException("a slice is [start:length], [first-last] or [index]", token);
  }

  /** As in Wireshark, a slice ends before the first range that does not fit, so it may be empty. */
  private static void cut(Values.Item value, List<Range> ranges, Values out) {
    int length = value.type().hasBytes() ? value.length() : 0;
    int fitting = 0;
    int total = 0;
    for (; fitting < ranges.size() && ranges.get(fitting).fits(length); fitting++) {
      total += ranges.get(fitting).end(length) - ranges.get(fitting).start(length);
    }
    if (fitting == 1) {
      out.add(ValueType.BYTES, value.data(), value.at() + ranges.get(0).start(length), total);
      return;
    }
    Values.Item joined = out.reserve(ValueType.BYTES, total);
    for (int i = 0, to = joined.at(); i < fitting; i++) {
      int start = ranges.get(i).start(length);
      int size = ranges.get(i).end(length) - start;
      System.arraycopy(value.data(), value.at() + start, joined.data(), to, size);
      to += size;
    }
  }

  static Accessor constant(Constant constant) {
    Accessor fixed = ofType(Set.of(constant.first().type()));
    fixed.read().add(constant.first());
    return fixed;
  }

  /** Returns an accessor with no values, which says what a constant is to be read as. */
  static Accessor ofType(Set<ValueType> types) {
    Values out = new Values();
    return new Accessor(types) {
      @Override
      public Values read() {
        return out;
      }
    };
  }

  /** Both sides have values of {@code type}, but that a duration is scaled by a number. */
  static Accessor arithmetic(char operator, ValueType type, Accessor left, Accessor right) {
    Values out = new Values();
    return new Accessor(type) {
      @Override
      public Values read() {
        Values these = left.read();
        Values those = right.read();
        out.clear();
        for (int i = 0; i < these.count(); i++) {
          for (int j = 0; j < those.count() && out.count() < MAX_RESULTS; j++) {
            apply(operator, type, these.get(i), those.get(j), out);
          }
        }
        return out;
      }
    };
  }

  private static void apply(
      char operator, ValueType type, Values.Item left, Values.Item right, Values out) {
    if (type == ValueType.REAL) {
      double a = Reals.unpack(left.number());
      double b = Reals.unpack(right.number());
      double result =
          switch (operator) {
            case '+' -> a + b;
            case '-' -> a - b;
            case '*' -> a * b;
            case '/' -> a / b;
            default -> a % b;
          };
      if (Double.isFinite(result)) {
        out.add(type, Reals.pack(result));
      }
    } else if (left.type().isNumeric() && right.type().isNumeric()) {
      long a = left.number();
      long b = right.number();
      if (b != 0 || (operator != '/' && operator != '%')) {
        out.add(
            type,
            switch (operator) {
              case '+' -> a + b;
              case '-' -> a - b;
              case '*' -> a * b;
              case '/' -> a / b;
              case '%' -> a % b;
              default -> a & b;
            });
      }
    } else if (left.type() == type && right.type() == type) {
      Values.Item masked = out.reserve(type, Math.min(left.length(), right.length()));
      for (int i = 0; i < masked.length(); i++) {
        masked.data()[masked.at() + i] =
            (byte) (left.data()[left.at() + i] & right.data()[right.at() + i]);
      }
    }
  }
}
