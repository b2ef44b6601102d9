package dev.inspect.decoder.lookup;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.record.CommonFields;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.TypedRecord;
import dev.inspect.decoder.text.Reals;
import dev.inspect.decoder.text.Utf8;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Gathers the values under some dotted paths, in one pass over a record. */
final class PathReader implements FieldVisitor {
  private static final class Node {
    final Map<String, Node> children = new HashMap<>();

    /** The child for each field that has been met, by its index. */
    @Nullable Node[] known = new Node[0];

    @Nullable Values values;
  }

  /** Where everything that is not wanted goes. */
  private final Node nowhere = new Node();

  private final Node root = new Node();
  private final List<Values> gathered = new ArrayList<>();
  private final Deque<Node> parents = new ArrayDeque<>();
  private Node node = root;

  /** Returns the list that {@link #read} will fill with the values under these names. */
  Values want(List<String> path) {
    Node at = root;
    for (String name : path) {
      at.known = new Node[0];
      at = at.children.computeIfAbsent(name, unused -> new Node());
    }
    if (at.values == null) {
      at.values = new Values();
      gathered.add(at.values);
    }
    return at.values;
  }

  /** Whether a wanted path starts with this field. */
  boolean reads(Field field) {
    return root.children.containsKey(field.name());
  }

  void read(TypedRecord record) {
    for (int i = 0; i < gathered.size(); i++) {
      gathered.get(i).clear();
    }
    record.describe(this);
  }

  private Node child(Field field) {
    if (field == Field.ITEM || node == nowhere) {
      return node;
    }
    int index = field.index();
    if (index >= node.known.length) {
      node.known = Arrays.copyOf(node.known, index + 1);
    }
    Node child = node.known[index];
    if (child == null) {
      child = node.children.getOrDefault(field.name(), nowhere);
      node.known[index] = child;
    }
    return child;
  }

  private void add(Field field, ValueType type, long number) {
    Values values = child(field).values;
    if (values != null) {
      values.add(type, number);
    }
  }

  private void add(Field field, ValueType type, byte[] data, int at, int length) {
    Values values = child(field).values;
    if (values != null) {
      values.copy(type, data, at, length);
    }
  }

  @Override
  public boolean wants(Field field) {
    return child(field) != nowhere;
  }

  @Override
  public void number(Field field, long value) {
    add(field, ValueType.NUMBER, value);
  }

  @Override
  public void real(Field field, double value) {
    add(field, ValueType.REAL, Reals.pack(value));
  }

  @Override
  public void duration(Field field, long nanos) {
    add(field, ValueType.DURATION, nanos);
  }

  @Override
  public void time(Field field, long nanos) {
    if (nanos != Frame.NO_TIME) {
      add(field, ValueType.TIME, nanos);
    }
  }

  @Override
  public void flag(Field field, boolean value) {
    add(field, ValueType.FLAG, value ? 1 : 0);
  }

  @Override
  public void ip(Field field, byte[] data, int at, int length) {
    add(field, length == 4 ? ValueType.IPV4 : ValueType.IPV6, data, at, length);
  }

  @Override
  public void mac(Field field, byte[] data, int at, int length) {
    add(field, ValueType.MAC, data, at, length);
  }

  @Override
  public void text(Field field, byte[] data, int at, int length) {
    add(field, ValueType.TEXT, data, at, length);
  }

  @Override
  public void text(Field field, String value) {
    Values values = child(field).values;
    if (values != null) {
      values.addText(value);
    }
  }

  @Override
  public void bytes(Field field, byte[] data, int at, int length) {
    add(field, ValueType.BYTES, data, at, length);
  }

  @Override
  public void entry(String name, String value) {
    Values values = node.children.getOrDefault(name.toLowerCase(Locale.ROOT), nowhere).values;
    if (values != null) {
      values.addText(value);
    }
  }

  @Override
  public void payload(byte[] data, int at, int length) {
    number(CommonFields.PAYLOAD_LEN, length);
    if (wants(CommonFields.PAYLOAD_TEXT) && Utf8.isValid(data, at, length)) {
      text(CommonFields.PAYLOAD_TEXT, data, at, length);
    }
    bytes(CommonFields.PAYLOAD_HEX, data, at, length);
  }

  @Override
  public void beginObject(Field field) {
    add(field, ValueType.OBJECT, 0);
    beginList(field);
  }

  @Override
  public void endObject() {
    endList();
  }

  @Override
  public void beginList(Field field) {
    parents.push(node);
    node = child(field);
  }

  @Override
  public void endList() {
    node = parents.pop();
  }
}
