package dev.inspect.decoder.view;

import dev.inspect.decoder.call.CallRecord;
import dev.inspect.decoder.finding.FindingRecord;
import dev.inspect.decoder.finding.FlowRecord;
import dev.inspect.decoder.flow.DataRecord;
import dev.inspect.decoder.flow.GapRecord;
import dev.inspect.decoder.group.GroupRecord;
import dev.inspect.decoder.message.MessageRecord;
import dev.inspect.decoder.message.parse.MessageFields;
import dev.inspect.decoder.packet.PacketRecord;
import dev.inspect.decoder.protocol.Protocols;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.Schema;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Every field of every record, gathered from the code that owns it. A plain run never loads it. */
public final class Catalogue {
  /**
   * A type of record.
   *
   * @param own the fields that it has whatever its protocol
   * @param whole those, and the ones that protocols add
   */
  public record RecordType(String name, Schema own, Schema whole, Set<View> views) {}

  /**
   * A field by its dotted path.
   *
   * @param owner the type of record, or the protocol, that it is listed under
   */
  public record Entry(String owner, String path, Field field) {}

  private static final Field PROTOCOL =
      Field.choice(
          MessageFields.PROTOCOL.name(),
          MessageFields.PROTOCOL.meaning(),
          Protocols.ALL.stream().flatMap(protocol -> protocol.recordNames().stream()).toList());

  public static final List<RecordType> TYPES =
      List.of(
          type("packet", PacketRecord.schema(), View.PACKETS),
          type("data", DataRecord.SCHEMA, View.STREAMS, View.MESSAGES),
          type("gap", GapRecord.SCHEMA, View.STREAMS, View.MESSAGES),
          typeWithProtocols("message", MessageRecord.schema(PROTOCOL), View.MESSAGES),
          typeWithProtocols("call", CallRecord.schema(PROTOCOL), View.CALLS),
          type("flow", FlowRecord.SCHEMA, View.FLOWS, View.TOP),
          type(
              "finding",
              FindingRecord.SCHEMA,
              View.STREAMS,
              View.MESSAGES,
              View.CALLS,
              View.FLOWS,
              View.TOP),
          type("group", GroupRecord.SCHEMA));

  private Catalogue() {}

  private static RecordType type(String name, Schema schema, View... views) {
    return new RecordType(name, schema, schema, Set.of(views));
  }

  private static RecordType typeWithProtocols(String name, Schema own, View view) {
    Schema whole = new Schema().include(own);
    Protocols.ALL.forEach(protocol -> whole.include(protocol.fields()));
    return new RecordType(name, own, whole, Set.of(view));
  }

  /** The fields of all the records that a view gives. */
  public static Schema schema(View view) {
    Schema all = new Schema();
    for (RecordType type : TYPES) {
      if (type.views.contains(view)) {
        type.whole.fields().forEach(all::add);
      }
    }
    return all;
  }

  /** Returns each declaration of a dotted path in a view. A member of a map gives the map. */
  public static List<Field> find(View view, String path) {
    return find(schema(view), path);
  }

  private static List<Field> find(Schema schema, String path) {
    String[] parts = path.split("\\.", 2);
    List<Field> found = new ArrayList<>();
    for (Field field : schema.named(parts[0])) {
      Schema members = field.members();
      if (parts.length == 1 || field.isMap()) {
        found.add(field);
      } else if (members != null) {
        found.addAll(find(members, parts[1]));
      }
    }
    return found;
  }

  /** The paths in a view, for suggestions. */
  public static Set<String> paths(View view) {
    List<Entry> entries = new ArrayList<>();
    list("", "", schema(view), new ArrayList<>(), entries);
    return entries.stream().map(Entry::path).collect(Collectors.toCollection(TreeSet::new));
  }

  /** Every field: under each type of record its own, and then under each protocol its own. */
  public static List<Entry> entries() {
    List<Entry> entries = new ArrayList<>();
    TYPES.forEach(type -> list(type.name, "", type.own, new ArrayList<>(), entries));
    Protocols.ALL.forEach(
        protocol -> list(protocol.name(), "", protocol.fields(), new ArrayList<>(), entries));
    return entries;
  }

  /** {@code open} holds the objects that we are in, as one may hold itself. */
  private static void list(
      String owner, String prefix, Schema schema, List<Schema> open, List<Entry> entries) {
    open.add(schema);
    for (Field field : schema.fields()) {
      entries.add(new Entry(owner, prefix + field.name(), field));
      Schema members = field.members();
      if (members != null && !open.contains(members)) {
        list(owner, prefix + field.name() + ".", members, open, entries);
      }
    }
    open.remove(schema);
  }
}
