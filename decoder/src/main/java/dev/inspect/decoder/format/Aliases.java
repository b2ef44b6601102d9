package dev.inspect.decoder.format;

import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.lookup.Accessor;
import dev.inspect.decoder.lookup.FieldScope;
import dev.inspect.decoder.lookup.PacketHistory;
import dev.inspect.decoder.lookup.Values;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.TypedRecord;
import dev.inspect.decoder.view.Catalogue;
import dev.inspect.decoder.view.View;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Those of the chosen fields that go by Wireshark's names. It serves one format. */
public final class Aliases {
  public static final Aliases NONE = new Aliases();

  private record Alias(Field list, Accessor accessor) {}

  private final Map<String, Alias> aliases = new LinkedHashMap<>();
  private @Nullable FieldScope scope;
  private View view = View.PACKETS;

  private Aliases() {}

  /** Picks the aliases out of some paths. Where a name is ours too, it keeps our meaning. */
  public static Aliases among(List<String> paths, View view) {
    Aliases found = new Aliases();
    found.view = view;
    for (String path : paths) {
      if (Catalogue.find(view, path).isEmpty() && isKnown(path, view)) {
        if (found.scope == null) {
          found.scope = new FieldScope(view, new PacketHistory());
        }
        Accessor accessor = requireNonNull(found.scope.wireshark(path));
        found.aliases.put(path, new Alias(Field.text(path, "").repeated(), accessor));
      }
    }
    return found;
  }

  /** Whether Wireshark has the name, and one record is enough to give its values. */
  public static boolean isKnown(String path, View view) {
    FieldScope trial = new FieldScope(view, new PacketHistory());
    return path.contains(".") && trial.wireshark(path) != null && !trial.usesHistory();
  }

  /** The same aliases, for another format. */
  Aliases copy() {
    return among(List.copyOf(aliases.keySet()), view);
  }

  boolean isEmpty() {
    return aliases.isEmpty();
  }

  boolean has(String path) {
    return aliases.containsKey(path);
  }

  boolean reads(Field field) {
    return scope != null && scope.reads(field);
  }

  void load(TypedRecord record) {
    if (scope != null) {
      scope.load(record);
    }
  }

  /** Gives an alias's values in the loaded record: a list, as a tunnel has two of most, or none. */
  void describe(String path, FieldVisitor out) {
    Alias alias = requireNonNull(aliases.get(path));
    Values values = alias.accessor.read();
    if (values.count() > 0) {
      out.beginList(alias.list);
      for (int i = 0; i < values.count(); i++) {
        values.get(i).describe(Field.ITEM, out);
      }
      out.endList();
    }
  }

  void describeAll(TypedRecord record, FieldVisitor out) {
    if (scope != null) {
      load(record);
      aliases.keySet().forEach(path -> describe(path, out));
    }
  }
}
