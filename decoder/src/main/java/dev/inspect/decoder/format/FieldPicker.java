package dev.inspect.decoder.format;

import dev.inspect.decoder.record.CommonFields;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.NoFields;
import dev.inspect.decoder.text.Utf8;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Sends the fields named by dotted paths to their targets, and drops the rest. */
final class FieldPicker implements FieldVisitor {
  private static final class Node {
    final Map<String, Node> children = new HashMap<>();

    /** The same as the members of a map, whose names may have dots and are held in lower case. */
    final Map<String, FieldVisitor> entries = new HashMap<>();

    @Nullable FieldVisitor target;
  }

  private final FieldVisitor containers;
  private final Deque<Node> parents = new ArrayDeque<>();
  private final Node root = new Node();
  private Node node = root;

  /** The target of the object or list that is being passed on whole, and how deep we are in it. */
  private FieldVisitor whole = NoFields.VISITOR;

  private int wholeDepth;

  /** {@code containers} gets the objects and lists that enclose a picked field. */
  FieldPicker(FieldVisitor containers) {
    this.containers = containers;
  }

  /** Picks a path. One that lies inside another picked path is passed on with the outer one. */
  void pick(String path, FieldVisitor target) {
    Node at = root;
    int start = 0;
    for (String name : path.split("\\.", -1)) {
      at.entries.put(path.substring(start).toLowerCase(Locale.ROOT), target);
      start += name.length() + 1;
      at = at.children.computeIfAbsent(name, unused -> new Node());
    }
    at.target = target;
  }

  /** Whether a picked path starts with this field. */
  boolean reads(Field field) {
    return root.children.containsKey(field.name());
  }

  private @Nullable Node find(String name) {
    return name.isEmpty() ? node : node.children.get(name);
  }

  private FieldVisitor route(Field field) {
    if (wholeDepth > 0) {
      return whole;
    }
    Node found = find(field.name());
    return found == null || found.target == null ? NoFields.VISITOR : found.target;
  }

  @Override
  public boolean wants(Field field) {
    return wholeDepth > 0 ? whole.wants(field) : find(field.name()) != null;
  }

  @Override
  public void number(Field field, long value) {
    route(field).number(field, value);
  }

  @Override
  public void real(Field field, double value) {
    route(field).real(field, value);
  }

  @Override
  public void duration(Field field, long nanos) {
    route(field).duration(field, nanos);
  }

  @Override
  public void time(Field field, long nanos) {
    route(field).time(field, nanos);
  }

  @Override
  public void ip(Field field, byte[] data, int at, int length) {
    route(field).ip(field, data, at, length);
  }

  @Override
  public void mac(Field field, byte[] data, int at, int length) {
    route(field).mac(field, data, at, length);
  }

  @Override
  public void text(Field field, byte[] data, int at, int length) {
    route(field).text(field, data, at, length);
  }

  @Override
  public void text(Field field, String value) {
    route(field).text(field, value);
  }

  @Override
  public void word(Field field, String value) {
    route(field).word(field, value);
  }

  @Override
  public void bytes(Field field, byte[] data, int at, int length) {
    route(field).bytes(field, data, at, length);
  }

  @Override
  public void flag(Field field, boolean value) {
    route(field).flag(field, value);
  }

  @Override
  public void entry(String name, String value) {
    (wholeDepth > 0 ? whole : node.entries.getOrDefault(name, NoFields.VISITOR)).entry(name, value);
  }

  @Override
  public void payload(byte[] data, int at, int length) {
    if (wholeDepth > 0) {
      whole.payload(data, at, length);
      return;
    }
    number(CommonFields.PAYLOAD_LEN, length);
    if (wants(CommonFields.PAYLOAD_TEXT) && Utf8.isValid(data, at, length)) {
      text(CommonFields.PAYLOAD_TEXT, data, at, length);
    }
    bytes(CommonFields.PAYLOAD_HEX, data, at, length);
  }

  @Override
  public void beginObject(Field field) {
    enter(field).beginObject(field);
  }

  @Override
  public void endObject() {
    leave().endObject();
  }

  @Override
  public void beginList(Field field) {
    enter(field).beginList(field);
  }

  @Override
  public void endList() {
    leave().endList();
  }

  private FieldVisitor enter(Field field) {
    Node found = wholeDepth > 0 ? null : find(field.name());
    if (found != null && found.target == null) {
      parents.push(node);
      node = found;
      return containers;
    }
    whole = route(field);
    wholeDepth++;
    return whole;
  }

  private FieldVisitor leave() {
    if (wholeDepth > 0) {
      wholeDepth--;
      return whole;
    }
    node = parents.pop();
    return containers;
  }
}
