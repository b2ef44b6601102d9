package dev.inspect.decoder.output;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Sends the fields named by dotted paths to their targets, and drops the rest. */
final class FieldPicker extends Fields {
  private static final class Node {
    final Map<String, Node> children = new HashMap<>();
    @Nullable Fields target;
  }

  private final Fields nowhere = new NoFields();
  private final Fields containers;
  private final Deque<Node> parents = new ArrayDeque<>();
  private Node node = new Node();

  /** The target of the object or list that is being passed on whole, and how deep we are in it. */
  private Fields whole = nowhere;

  private int wholeDepth;
  private Fields opened = nowhere;

  /** {@code containers} gets the objects and lists that enclose a picked field. */
  FieldPicker(Fields containers) {
    this.containers = containers;
  }

  /** Picks a path. One that lies inside another picked path is passed on with the outer one. */
  void pick(String path, Fields target) {
    Node at = node;
    for (String name : path.split("\\.", -1)) {
      at = at.children.computeIfAbsent(name, unused -> new Node());
    }
    at.target = target;
  }

  private @Nullable Node find(Key key) {
    return key == Key.ITEM ? node : node.children.get(key.name());
  }

  private Fields route(Key key) {
    if (wholeDepth > 0) {
      return whole;
    }
    Node found = find(key);
    return found == null || found.target == null ? nowhere : found.target;
  }

  @Override
  Buffer open(Key key, boolean string) {
    opened = route(key);
    return opened.open(key, string);
  }

  @Override
  void close(boolean string) {
    opened.close(string);
  }

  @Override
  public void text(Key key, byte[] data, int at, int length) {
    route(key).text(key, data, at, length);
  }

  @Override
  public void payload(byte[] data, int at, int length) {
    if (wholeDepth > 0) {
      whole.payload(data, at, length);
      return;
    }
    number(Key.PAYLOAD_LEN, length);
    if (find(Key.PAYLOAD_TEXT) != null && Utf8.isValid(data, at, length)) {
      text(Key.PAYLOAD_TEXT, data, at, length);
    }
    if (find(Key.PAYLOAD_HEX) != null) {
      hex(Key.PAYLOAD_HEX, data, at, length);
    }
  }

  @Override
  public void beginObject(Key key) {
    enter(key).beginObject(key);
  }

  @Override
  public void endObject() {
    leave().endObject();
  }

  @Override
  public void beginList(Key key) {
    enter(key).beginList(key);
  }

  @Override
  public void endList() {
    leave().endList();
  }

  private Fields enter(Key key) {
    Node found = wholeDepth > 0 ? null : find(key);
    if (found != null && found.target == null) {
      parents.push(node);
      node = found;
      return containers;
    }
    whole = route(key);
    wholeDepth++;
    return whole;
  }

  private Fields leave() {
    if (wholeDepth > 0) {
      wholeDepth--;
      return whole;
    }
    node = parents.pop();
    return containers;
  }
}
