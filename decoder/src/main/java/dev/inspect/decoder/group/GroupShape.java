package dev.inspect.decoder.group;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What all the rows of a run have in common: their fields, and their order. */
final class GroupShape {
  /** A part of a dotted name: a value of the key, or an object around others. */
  private static final class Node {
    final Field field;
    final List<Node> members = new ArrayList<>();
    int index = -1;

    Node(String name) {
      field = Field.text(name, "A field of --by.");
    }

    Node member(String name) {
      for (Node member : members) {
        if (member.field.name().equals(name)) {
          return member;
        }
      }
      members.add(new Node(name));
      return members.get(members.size() - 1);
    }

    boolean isIn(GroupKey key) {
      return index >= 0 ? key.has(index) : members.stream().anyMatch(member -> member.isIn(key));
    }
  }

  private final Grouping grouping;
  private final List<Measure> measures;
  private final @Nullable Measure sort;
  private final Node root = new Node("");

  GroupShape(Grouping grouping, List<Measure> measures) {
    this.grouping = grouping;
    this.measures = measures;
    sort = grouping.measure();
    for (int i = 0; i < grouping.by().size(); i++) {
      Node node = root;
      for (String name : grouping.by().get(i).split("\\.", -1)) {
        node = node.member(name);
      }
      node.index = index(i);
    }
  }

  Grouping grouping() {
    return grouping;
  }

  List<Measure> measures() {
    return measures;
  }

  boolean spans() {
    return grouping.every() != null;
  }

  /** Where a field of the grouping is in a key. */
  int index(int field) {
    return spans() ? field + 1 : field;
  }

  /** Gives a key's values where the records had them, so {@code ip.ttl} is in an object. */
  void describe(GroupKey key, FieldVisitor out) {
    describe(root, key, out);
  }

  private static void describe(Node parent, GroupKey key, FieldVisitor out) {
    for (Node node : parent.members) {
      if (node.index >= 0) {
        key.describe(node.index, node.field, out);
      } else if (node.isIn(key)) {
        out.beginObject(node.field);
        describe(node, key, out);
        out.endObject();
      }
    }
  }

  int compare(GroupRecord one, GroupRecord other) {
    int order = spans() ? one.key().compare(other.key(), 0) : 0;
    if (order == 0) {
      order =
          sort == null
              ? one.key().compare(other.key(), index(grouping.by().indexOf(grouping.sort())))
              : Long.compare(other.get(sort), one.get(sort));
    }
    return order != 0 ? order : one.key().compareTo(other.key());
  }
}
