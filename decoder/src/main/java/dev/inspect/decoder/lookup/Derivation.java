package dev.inspect.decoder.lookup;

import static java.util.Objects.requireNonNull;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.packet.HeaderSpans;
import dev.inspect.decoder.view.View;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Builds an accessor from a record's own fields: first the conditions, then what it gives. */
final class Derivation {
  private final FieldScope scope;
  private final List<BooleanSupplier> conditions = new ArrayList<>();

  Derivation(FieldScope scope) {
    this.scope = scope;
  }

  private Accessor own(String path) {
    return requireNonNull(scope.own(path), path);
  }

  private boolean calls() {
    return scope.view() == View.CALLS;
  }

  private static boolean any(Values values, Predicate<Values.Item> test) {
    for (int i = 0; i < values.count(); i++) {
      if (test.test(values.get(i))) {
        return true;
      }
    }
    return false;
  }

  Derivation when(String path, Predicate<Values.Item> test) {
    Accessor field = own(path);
    conditions.add(() -> any(field.read(), test));
    return this;
  }

  Derivation is(String path, String word) {
    return when(path, value -> value.text().equals(word));
  }

  Derivation has(String path) {
    return when(path, value -> true);
  }

  Derivation hasAny(String path, String otherPath) {
    Accessor one = own(path);
    Accessor other = own(otherPath);
    conditions.add(() -> one.read().count() + other.read().count() > 0);
    return this;
  }

  Derivation protocol(String name) {
    return is("protocol", name);
  }

  /** A call is of both its messages' kinds. */
  Derivation kind(String name) {
    return calls() ? this : is("kind", name);
  }

  Derivation port(int port, boolean wanted) {
    Accessor ports = new Derivation(scope).values(ValueType.NUMBER, "sport", "dport");
    conditions.add(() -> any(ports.read(), value -> value.number() == port) == wanted);
    return this;
  }

  private class Derived extends Accessor {
    private final Values values = new Values();
    private final Consumer<Values> fill;

    Derived(ValueType type, Consumer<Values> fill) {
      super(type);
      this.fill = fill;
    }

    @Override
    public Values read() {
      values.clear();
      for (BooleanSupplier condition : conditions) {
        if (!condition.getAsBoolean()) {
          return values;
        }
      }
      fill.accept(values);
      return values;
    }
  }

  /** Hands each value under some paths to {@code step}. */
  private Consumer<Values> each(BiConsumer<Values.Item, Values> step, String... paths) {
    List<Accessor> fields = Stream.of(paths).map(this::own).toList();
    return out -> {
      for (Accessor field : fields) {
        Values values = field.read();
        for (int i = 0; i < values.count(); i++) {
          step.accept(values.get(i), out);
        }
      }
    };
  }

  Accessor present() {
    return new Derived(ValueType.OBJECT, out -> out.add(ValueType.OBJECT, 0));
  }

  Accessor flag() {
    return new Derived(ValueType.FLAG, out -> out.add(ValueType.FLAG, 1));
  }

  Accessor message() {
    return new Derived(ValueType.OBJECT, out -> out.add(ValueType.OBJECT, 0)) {
      @Override
      public boolean isMessage() {
        return true;
      }
    };
  }

  /** The values under some paths that have this type. */
  Accessor values(ValueType type, String... paths) {
    return new Derived(
        type,
        each(
            (value, out) -> {
              if (value.type() == type) {
                out.add(value);
              }
            },
            paths));
  }

  Accessor text(String path) {
    return values(ValueType.TEXT, path);
  }

  Accessor number(String path) {
    return values(ValueType.NUMBER, path);
  }

  Accessor texts(String path, Function<String, @Nullable String> change) {
    return new Derived(
        ValueType.TEXT,
        each(
            (value, out) -> {
              String changed = change.apply(value.text());
              if (changed != null) {
                out.addText(changed);
              }
            },
            path));
  }

  /** The numbers that our words stand for. */
  Accessor numbers(String path, ToLongFunction<String> number, Map<String, Integer> words) {
    Consumer<Values> fill =
        each((value, out) -> out.add(ValueType.NUMBER, number.applyAsLong(value.text())), path);
    return new Derived(ValueType.NUMBER, fill) {
      @Override
      public Map<String, Integer> words() {
        return words;
      }
    };
  }

  Accessor hexNumbers(String... paths) {
    return parsed("0x([0-9a-f]{4})", 16, paths);
  }

  private Accessor parsed(String form, int radix, String... paths) {
    Pattern pattern = Pattern.compile(form);
    return new Derived(
        ValueType.NUMBER,
        each(
            (value, out) -> {
              Matcher digits = pattern.matcher(value.text());
              if (digits.lookingAt()) {
                out.add(ValueType.NUMBER, Long.parseLong(digits.group(1), radix));
              }
            },
            paths));
  }

  Accessor count(String path) {
    Accessor list = own(path);
    return new Derived(ValueType.NUMBER, out -> out.add(ValueType.NUMBER, list.read().count()));
  }

  /** Whether a list holds a word. */
  Accessor holds(String path, String word) {
    Accessor list = own(path);
    return new Derived(
        ValueType.FLAG,
        out -> out.add(ValueType.FLAG, any(list.read(), item -> item.text().equals(word)) ? 1 : 0));
  }

  private String[] bothSides(String path) {
    return calls() ? new String[] {"request." + path, "response." + path} : new String[] {path};
  }

  /** Repeats of Set-Cookie are the only ones that can be told apart again. */
  Accessor header(String name) {
    return new Derived(
        ValueType.TEXT,
        each(
            (value, out) -> value.text().lines().forEach(out::addText),
            bothSides("headers." + name)));
  }

  Accessor headerNumber(String name) {
    return parsed("([0-9]{1,18})", 10, bothSides("headers." + name));
  }

  Accessor body() {
    return new Derived(
        ValueType.TEXT,
        each(
            (value, out) -> {
              if (value.length() > 0) {
                out.add(ValueType.TEXT, value.data(), value.at(), value.length());
              }
            },
            bothSides("payload")));
  }

  Accessor fullUri() {
    Accessor host = has("host").own("host");
    return texts(
        "target",
        target -> target.startsWith("/") ? "http://" + host.read().get(0).text() + target : target);
  }

  /** A call has its client's hello, and its server's if that chose a cipher. */
  Accessor helloType() {
    Accessor offered = own("ciphers");
    Accessor chosen = own("cipher");
    return new Derived(
        ValueType.NUMBER,
        out -> {
          if (offered.read().count() > 0) {
            out.add(ValueType.NUMBER, 1);
          }
          if (chosen.read().count() > 0) {
            out.add(ValueType.NUMBER, 2);
          }
        });
  }

  /** A member of each DNS resource record whose type is wanted. Each has one of every member. */
  Accessor records(
      ValueType type,
      String member,
      Predicate<String> wanted,
      BiConsumer<Values.Item, Values> step) {
    List<String> sections = List.of("answers.", "authorities.", "additionals.");
    List<Accessor> types = sections.stream().map(section -> own(section + "type")).toList();
    List<Accessor> members = sections.stream().map(section -> own(section + member)).toList();
    return new Derived(
        type,
        out -> {
          for (int section = 0; section < sections.size(); section++) {
            Values kinds = types.get(section).read();
            Values values = members.get(section).read();
            for (int i = 0; i < Math.min(kinds.count(), values.count()); i++) {
              if (wanted.test(kinds.get(i).text())) {
                step.accept(values.get(i), out);
              }
            }
          }
        });
  }

  /** The record's time since the first packet, or else since 1970. */
  Accessor since(boolean firstPacket) {
    PacketHistory history = firstPacket ? scope.history() : null;
    return new Derived(
        ValueType.DURATION,
        each(
            (time, out) ->
                out.add(
                    ValueType.DURATION,
                    time.number() - (history == null ? 0 : history.firstTime())),
            "time"));
  }

  Accessor stream(HeaderSpans.SpanType transport) {
    StreamTable streams = scope.history().follow(transport);
    List<Accessor> ends = Stream.of("src", "sport", "dst", "dport").map(this::own).toList();
    Accessor time = own("time");
    return new Derived(
        ValueType.NUMBER,
        out -> {
          long number =
              streams.find(
                  ends.get(0).read().get(0),
                  ends.get(1).read().get(0).number(),
                  ends.get(2).read().get(0),
                  ends.get(3).read().get(0).number(),
                  time.read().count() > 0 ? time.read().get(0).number() : Frame.NO_TIME);
          if (number >= 0) {
            out.add(ValueType.NUMBER, number);
          }
        });
  }
}
