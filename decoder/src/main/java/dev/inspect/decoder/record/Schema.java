package dev.inspect.decoder.record;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The fields of a record, an object or a protocol. Its owner fills it as its class is loaded. */
public final class Schema {
  private final List<Field> fields = new ArrayList<>();
  private final List<String> required = new ArrayList<>();

  private boolean open;

  /** Adds a field that may be absent, and returns it. */
  public Field add(Field field) {
    if (!fields.contains(field)) {
      fields.add(field);
    }
    return field;
  }

  /** Adds a field that is always there, and returns it. */
  public Field require(Field field) {
    required.add(field.name());
    return add(field);
  }

  /** Adds the fields of another schema, and returns this one. */
  public Schema include(Schema other) {
    for (Field field : other.fields) {
      add(field);
    }
    required.addAll(other.required);
    return this;
  }

  /** Says that records may have fields besides these, and returns this schema. */
  public Schema open() {
    open = true;
    return this;
  }

  public boolean isOpen() {
    return open;
  }

  public List<Field> fields() {
    return Collections.unmodifiableList(fields);
  }

  /** The names of the fields that are always there. */
  public List<String> required() {
    return Collections.unmodifiableList(required);
  }

  /** Returns each declaration of a name. */
  public List<Field> named(String name) {
    return fields.stream().filter(field -> field.name().equals(name)).toList();
  }
}
