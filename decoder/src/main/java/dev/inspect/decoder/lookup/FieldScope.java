package dev.inspect.decoder.lookup;

import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.packet.HeaderSpans;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketRecord;
import dev.inspect.decoder.record.CommonFields;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldType;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.record.TypedRecord;
import dev.inspect.decoder.view.Catalogue;
import dev.inspect.decoder.view.View;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The names that can be asked of a view's records, and the record that they are now asked of. It
 * serves one stage of one pipeline.
 */
public final class FieldScope {
  private static final String PAYLOAD = "payload";

  private final View view;
  private final PacketHistory history;
  private final PathReader reader = new PathReader();
  private final HeaderSpans spans = new HeaderSpans();
  private @Nullable Schema schema;
  private @Nullable TypedRecord record;
  private boolean described;
  private boolean spanned;
  private boolean usesHistory;
  private boolean everything;

  public FieldScope(View view, PacketHistory history) {
    this.view = view == View.TOP ? View.FLOWS : view;
    this.history = history;
  }

  public View view() {
    return view;
  }

  /** Returns the accessor for one of Wireshark's names, or else for one of our own. */
  public @Nullable Accessor find(String name) {
    Accessor found = wireshark(name);
    return found != null ? found : own(name);
  }

  /** Returns the accessor for one of Wireshark's names, if this view's records can answer it. */
  public @Nullable Accessor wireshark(String name) {
    return view == View.PACKETS ? HeaderNames.find(name, this) : MessageNames.find(name, this);
  }

  /** Returns the accessor for a dotted path in the catalogue. {@code payload} is its bytes. */
  public @Nullable Accessor own(String name) {
    Accessor direct = view == View.PACKETS ? PacketShortcut.find(name, this) : null;
    if (direct != null) {
      return direct;
    }
    List<String> path = new ArrayList<>();
    List<Field> found = declarations(name, path);
    return found.isEmpty() ? null : new PathAccessor(found, reader.want(path));
  }

  /** Returns each declaration of a dotted name, whose parts it adds to {@code path}. */
  private List<Field> declarations(String name, List<String> path) {
    if (schema == null) {
      // The packet view does without the protocols, which the catalogue loads.
      schema = view == View.PACKETS ? PacketRecord.schema() : Catalogue.schema(view);
    }
    List<Schema> owners = List.of(schema);
    for (String rest = name; ; ) {
      int dot = rest.indexOf('.');
      String part = dot < 0 ? rest : rest.substring(0, dot);
      List<Field> found = named(owners, part);
      if (found.isEmpty() && part.equals(PAYLOAD)) {
        part = CommonFields.PAYLOAD_HEX.name();
        found = named(owners, part);
      }
      path.add(part);
      if (dot < 0 || found.isEmpty()) {
        return found;
      }
      rest = rest.substring(dot + 1);
      if (found.get(0).isMap() && !rest.isEmpty()) {
        path.add(rest.toLowerCase(Locale.ROOT));
        return List.of(Field.ITEM);
      }
      owners = found.stream().map(Field::members).filter(Objects::nonNull).toList();
    }
  }

  private static List<Field> named(List<Schema> owners, String name) {
    List<Field> found = new ArrayList<>();
    for (Schema owner : owners) {
      found.addAll(owner.named(name));
    }
    return found;
  }

  /** Says why {@link #find} found nothing, and what to write. */
  public UnknownName explain(String name) {
    return UnknownName.of(name, view);
  }

  /** Makes a record the one that accessors read, for as long as it is valid. */
  public void load(TypedRecord next) {
    record = next;
    described = false;
    spanned = false;
  }

  public TypedRecord record() {
    return requireNonNull(record);
  }

  /** Whether an accessor that was given out reads a top-level field. */
  public boolean reads(Field field) {
    return everything || reader.reads(field);
  }

  /** Says that the whole of each record is needed, as a search of it does. */
  public void readEverything() {
    everything = true;
  }

  /** Whether one depends on earlier packets, which the history must then be shown. */
  public boolean usesHistory() {
    return usesHistory;
  }

  PacketHistory history() {
    usesHistory = true;
    return history;
  }

  Packet packet() {
    return ((PacketRecord) record()).packet();
  }

  HeaderSpans spans() {
    if (!spanned) {
      spans.load(packet());
      spanned = true;
    }
    return spans;
  }

  private final class PathAccessor extends Accessor {
    private final List<Field> declarations;
    private final Values values;

    PathAccessor(List<Field> declarations, Values values) {
      super(typesOf(declarations));
      this.declarations = declarations;
      this.values = values;
    }

    @Override
    public Values read() {
      if (!described) {
        reader.read(record());
        described = true;
      }
      return values;
    }

    @Override
    public List<String> choices() {
      List<Field> texts =
          declarations.stream().filter(one -> one.valueTypes().contains(FieldType.TEXT)).toList();
      return texts.stream().anyMatch(one -> one.choices().isEmpty())
          ? List.of()
          : texts.stream().flatMap(one -> one.choices().stream()).distinct().toList();
    }
  }

  private static Set<ValueType> typesOf(List<Field> declarations) {
    Set<ValueType> types = EnumSet.noneOf(ValueType.class);
    for (Field field : declarations) {
      for (FieldType type : field.valueTypes()) {
        types.addAll(
            switch (type) {
              case NUMBER -> Set.of(ValueType.NUMBER);
              case REAL -> Set.of(ValueType.REAL);
              case DURATION -> Set.of(ValueType.DURATION);
              case TIME -> Set.of(ValueType.TIME);
              case FLAG -> Set.of(ValueType.FLAG);
              case ADDRESS -> Set.of(ValueType.IPV4, ValueType.IPV6, ValueType.MAC);
              case TEXT -> Set.of(ValueType.TEXT);
              case BYTES -> Set.of(ValueType.BYTES);
              case LIST, OBJECT -> Set.of(ValueType.OBJECT);
            });
      }
    }
    return types;
  }
}
