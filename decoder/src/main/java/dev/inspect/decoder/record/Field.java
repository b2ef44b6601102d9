package dev.inspect.decoder.record;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * A name that records give values under, with its type and a sentence for the manual. Keep each in
 * a constant. Two owners may declare one name, as HTTP and gRPC do {@code status}, so consumers
 * compare names.
 */
public final class Field {
  private static final AtomicInteger DECLARED = new AtomicInteger();

  /** Stands for the name that the items of a list do not have. */
  public static final Field ITEM = text("", "");

  private final int index = DECLARED.getAndIncrement();
  private final String name;
  private final String meaning;
  private final boolean list;
  private final List<FieldType> valueTypes;
  private final List<String> choices;
  private final @Nullable Schema members;

  private Field(
      String name,
      String meaning,
      boolean list,
      List<FieldType> valueTypes,
      List<String> choices,
      @Nullable Schema members) {
    this.name = name;
    this.meaning = meaning;
    this.list = list;
    this.valueTypes = valueTypes;
    this.choices = choices;
    this.members = members;
  }

  private static Field of(FieldType type, String name, String meaning) {
    return new Field(name, meaning, false, List.of(type), List.of(), null);
  }

  public static Field number(String name, String meaning) {
    return of(FieldType.NUMBER, name, meaning);
  }

  public static Field real(String name, String meaning) {
    return of(FieldType.REAL, name, meaning);
  }

  public static Field duration(String name, String meaning) {
    return of(FieldType.DURATION, name, meaning);
  }

  public static Field time(String name, String meaning) {
    return of(FieldType.TIME, name, meaning);
  }

  public static Field address(String name, String meaning) {
    return of(FieldType.ADDRESS, name, meaning);
  }

  public static Field text(String name, String meaning) {
    return of(FieldType.TEXT, name, meaning);
  }

  public static Field bytes(String name, String meaning) {
    return of(FieldType.BYTES, name, meaning);
  }

  public static Field flag(String name, String meaning) {
    return of(FieldType.FLAG, name, meaning);
  }

  /** Text that is always one of our own words. */
  public static Field choice(String name, String meaning, List<String> choices) {
    return new Field(name, meaning, false, List.of(FieldType.TEXT), choices, null);
  }

  /** Text that is the name of one of these constants, in lower case. */
  public static Field choice(String name, String meaning, Enum<?>[] constants) {
    List<String> words = new ArrayList<>();
    for (Enum<?> constant : constants) {
      words.add(constant.name().toLowerCase(Locale.ROOT));
    }
    return choice(name, meaning, List.copyOf(words));
  }

  /** The {@code type} that every record starts with. */
  public static Field recordType(String... names) {
    return choice("type", "What the record is.", List.of(names));
  }

  /** A value whose type the sender chooses. */
  public static Field numberOrText(String name, String meaning) {
    return new Field(
        name, meaning, false, List.of(FieldType.NUMBER, FieldType.TEXT), List.of(), null);
  }

  public static Field object(String name, String meaning, Schema members) {
    return new Field(name, meaning, false, List.of(FieldType.OBJECT), List.of(), members);
  }

  /** An object of texts whose names come from the wire, given by {@link FieldVisitor#entry}. */
  public static Field map(String name, String meaning) {
    return of(FieldType.OBJECT, name, meaning);
  }

  /** Returns the field that is a list of such values. */
  public Field repeated() {
    return new Field(name, meaning, true, valueTypes, choices, members);
  }

  /** A small number that no other field has, for tables kept by field. */
  public int index() {
    return index;
  }

  public String name() {
    return name;
  }

  public String meaning() {
    return meaning;
  }

  public FieldType type() {
    return list ? FieldType.LIST : valueTypes.get(0);
  }

  /** The types that the value, or each item of the list, may have: nearly always one. */
  public List<FieldType> valueTypes() {
    return valueTypes;
  }

  /** Every value that it can have, or none if they are not known. */
  public List<String> choices() {
    return choices;
  }

  /** The fields of the object, or of each object in the list. */
  public @Nullable Schema members() {
    return members;
  }

  public boolean isMap() {
    return members == null && valueTypes.contains(FieldType.OBJECT);
  }

  @Override
  public String toString() {
    return name;
  }
}
