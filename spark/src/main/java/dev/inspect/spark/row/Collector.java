package dev.inspect.spark.row;

import dev.inspect.decoder.record.Field;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.util.ArrayBasedMapData;
import org.apache.spark.sql.catalyst.util.GenericArrayData;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * Gathers the values of one column, or of one part of a column. No type holds itself, so each is in
 * use at most once at a time, and serves a whole run.
 */
abstract class Collector {
  /** A value without members. */
  private static final class Simple extends Collector {
    Simple(DataType type) {
      super(type);
    }
  }

  static final class Struct extends Collector {
    private static final int UNSEEN = -2;

    private final List<String> names;
    private final Collector[] members;

    /** By the index of each field that has come: its place, or -1 if it is not read. */
    private int[] places = new int[0];

    Object[] values = new Object[0];

    Struct(StructType type) {
      super(type);
      names = List.of(type.fieldNames());
      members = new Collector[names.size()];
      for (int i = 0; i < members.length; i++) {
        members[i] = of(type.fields()[i].dataType());
        members[i].parent = this;
        members[i].place = i;
      }
    }

    @Override
    @Nullable Collector member(Field field) {
      int index = field.index();
      int place = index < places.length ? places[index] : UNSEEN;
      if (place == UNSEEN) {
        place = learn(field);
      }
      return place < 0 ? null : members[place];
    }

    private int learn(Field field) {
      int known = places.length;
      if (field.index() >= known) {
        places = Arrays.copyOf(places, 2 * field.index() + 1);
        Arrays.fill(places, known, places.length, UNSEEN);
      }
      places[field.index()] = names.indexOf(field.name());
      return places[field.index()];
    }

    @Override
    void begin() {
      values = new Object[members.length];
    }

    @Override
    void add(int place, Object value) {
      values[place] = value;
    }

    @Override
    InternalRow end() {
      return new GenericInternalRow(values);
    }
  }

  private static final class Items extends Collector {
    private final Collector item;
    private final List<Object> items = new ArrayList<>();

    Items(ArrayType type) {
      super(type);
      item = of(type.elementType());
      item.parent = this;
    }

    @Override
    Collector member(Field field) {
      return item;
    }

    @Override
    void add(int place, Object value) {
      items.add(value);
    }

    @Override
    Object end() {
      Object array = new GenericArrayData(items.toArray());
      items.clear();
      return array;
    }
  }

  static final class Entries extends Collector {
    /** Spark's maps must not hold a key twice. */
    final Map<UTF8String, UTF8String> entries = new LinkedHashMap<>();

    Entries(MapType type) {
      super(type);
    }

    @Override
    Object end() {
      Object map =
          new ArrayBasedMapData(
              new GenericArrayData(entries.keySet().toArray()),
              new GenericArrayData(entries.values().toArray()));
      entries.clear();
      return map;
    }
  }

  /** Whether it takes text, which any value can be. */
  final boolean text;

  final boolean real;

  /** What it is a member of; a row is its own. */
  Collector parent = this;

  private int place;

  private Collector(DataType type) {
    text = type.equals(DataTypes.StringType);
    real = type.equals(DataTypes.DoubleType);
  }

  private static Collector of(DataType type) {
    if (type instanceof StructType struct) {
      return new Struct(struct);
    }
    if (type instanceof ArrayType array) {
      return new Items(array);
    }
    return type instanceof MapType map ? new Entries(map) : new Simple(type);
  }

  /** Returns what takes a field of this, or null if the field is not read. */
  @Nullable Collector member(Field field) {
    return null;
  }

  /** Gives this column its value. */
  final void set(Object value) {
    parent.add(place, value);
  }

  void begin() {}

  void add(int place, Object value) {
    throw new IllegalStateException("a simple value has no members");
  }

  Object end() {
    throw new IllegalStateException("a simple value has no members");
  }
}
