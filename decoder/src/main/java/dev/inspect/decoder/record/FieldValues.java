package dev.inspect.decoder.record;

import dev.inspect.decoder.memory.Footprint;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the values that it is given, to give them again later. A name given twice keeps the last.
 */
public final class FieldValues implements FieldVisitor {
  /** What the objects around a value cost beside its bytes. */
  private static final int OVERHEAD = 64;

  private static final class Value {
    final Field field;
    final Consumer<FieldVisitor> replay;
    long cost;

    Value(Field field, long size, Consumer<FieldVisitor> replay) {
      this.field = field;
      this.replay = replay;
      cost = OVERHEAD + size;
    }
  }

  private final Predicate<Field> wanted;
  private final List<Value> values = new ArrayList<>(4);

  /** The steps of the object or list that is being taken, and how deep we are in it. */
  private List<Consumer<FieldVisitor>> steps = List.of();

  private @Nullable Value container;
  private int depth;

  /** Only the top-level fields that are {@code wanted} are kept. */
  public FieldValues(Predicate<Field> wanted) {
    this.wanted = wanted;
  }

  /** Gives what was kept. */
  public void describe(FieldVisitor out) {
    describe(out, field -> true);
  }

  /** Gives the top-level values whose fields are {@code chosen}. */
  public void describe(FieldVisitor out, Predicate<Field> chosen) {
    for (Value value : values) {
      if (chosen.test(value.field) && out.wants(value.field)) {
        value.replay.accept(out);
      }
    }
  }

  public boolean has(String name) {
    return indexOf(name) >= 0;
  }

  /** About how many bytes of memory this holds. */
  public long cost() {
    long cost = OVERHEAD;
    for (Value value : values) {
      cost += value.cost;
    }
    return cost;
  }

  private int indexOf(String name) {
    for (int i = 0; i < values.size(); i++) {
      if (values.get(i).field.name().equals(name)) {
        return i;
      }
    }
    return -1;
  }

  private void keep(Field field, long size, Consumer<FieldVisitor> replay) {
    if (depth == 0) {
      put(new Value(field, size, replay));
    } else if (container != null) {
      steps.add(replay);
      container.cost += OVERHEAD + size;
    }
  }

  private void put(Value value) {
    int index = indexOf(value.field.name());
    if (index >= 0) {
      values.set(index, value);
    } else if (wanted.test(value.field)) {
      values.add(value);
    }
  }

  @Override
  public boolean wants(Field field) {
    return depth == 0 ? wanted.test(field) : container != null;
  }

  @Override
  public void number(Field field, long value) {
    keep(field, 0, out -> out.number(field, value));
  }

  @Override
  public void real(Field field, double value) {
    keep(field, 0, out -> out.real(field, value));
  }

  @Override
  public void duration(Field field, long nanos) {
    keep(field, 0, out -> out.duration(field, nanos));
  }

  @Override
  public void time(Field field, long nanos) {
    keep(field, 0, out -> out.time(field, nanos));
  }

  @Override
  public void ip(Field field, byte[] data, int at, int length) {
    byte[] copy = Arrays.copyOfRange(data, at, at + length);
    keep(field, Footprint.array(length), out -> out.ip(field, copy, 0, length));
  }

  @Override
  public void mac(Field field, byte[] data, int at, int length) {
    byte[] copy = Arrays.copyOfRange(data, at, at + length);
    keep(field, Footprint.array(length), out -> out.mac(field, copy, 0, length));
  }

  @Override
  public void text(Field field, byte[] data, int at, int length) {
    byte[] copy = Arrays.copyOfRange(data, at, at + length);
    keep(field, Footprint.array(length), out -> out.text(field, copy, 0, length));
  }

  @Override
  public void text(Field field, String value) {
    keep(field, Footprint.of(value), out -> out.text(field, value));
  }

  @Override
  public void word(Field field, String value) {
    keep(field, 0, out -> out.word(field, value));
  }

  @Override
  public void bytes(Field field, byte[] data, int at, int length) {
    byte[] copy = Arrays.copyOfRange(data, at, at + length);
    keep(field, Footprint.array(length), out -> out.bytes(field, copy, 0, length));
  }

  @Override
  public void flag(Field field, boolean value) {
    keep(field, 0, out -> out.flag(field, value));
  }

  @Override
  public void entry(String name, String value) {
    keep(Field.ITEM, Footprint.of(name) + Footprint.of(value), out -> out.entry(name, value));
  }

  @Override
  public void beginObject(Field field) {
    begin(field, out -> out.beginObject(field));
  }

  @Override
  public void endObject() {
    end(FieldVisitor::endObject);
  }

  @Override
  public void beginList(Field field) {
    begin(field, out -> out.beginList(field));
  }

  @Override
  public void endList() {
    end(FieldVisitor::endList);
  }

  private void begin(Field field, Consumer<FieldVisitor> step) {
    if (depth++ == 0 && wanted.test(field)) {
      List<Consumer<FieldVisitor>> inside = new ArrayList<>();
      steps = inside;
      container = new Value(field, 0, out -> inside.forEach(each -> each.accept(out)));
      put(container);
    }
    keep(field, 0, step);
  }

  private void end(Consumer<FieldVisitor> step) {
    keep(Field.ITEM, 0, step);
    container = --depth == 0 ? null : container;
  }
}
