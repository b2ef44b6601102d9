package dev.inspect.decoder.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldType;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.text.Buffer;
import dev.inspect.decoder.text.Escapes;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes the JSON Schema of records from their fields. */
public final class JsonSchema {
  private static final String TIME =
      "^\\\\d{4}-\\\\d\\\\d-\\\\d\\\\dT\\\\d\\\\d:\\\\d\\\\d:\\\\d\\\\d\\\\.\\\\d{9}Z$";

  /** The name of each definition. An object is defined once, as it may hold itself. */
  private final Map<Schema, String> names = new LinkedHashMap<>();

  private JsonSchema() {}

  /** Returns the schema of one line of output, given the types of record by their names. */
  public static String of(Map<String, Schema> types) {
    JsonSchema writer = new JsonSchema();
    StringJoiner oneOf = new StringJoiner(",\n");
    types.forEach((name, schema) -> oneOf.add("    {" + writer.reference(schema, name) + "}"));
    StringJoiner definitions = new StringJoiner(",\n");
    for (int i = 0; i < writer.names.size(); i++) {
      definitions.add(writer.definition(List.copyOf(writer.names.keySet()).get(i)));
    }
    return """
        {
          "$schema": "https://json-schema.org/draft/2020-12/schema",
          "title": "One line of inspect --format json",
          "description": "Later versions may add keys, and values to the lists of names.",
          "oneOf": [
        %s
          ],
          "$defs": {
        %s
          }
        }
        """
        .formatted(oneOf, definitions);
  }

  private String reference(Schema schema, String wanted) {
    String name = wanted;
    while (!names.containsKey(schema) && names.containsValue(name)) {
      name += "_";
    }
    names.putIfAbsent(schema, name);
    return "\"$ref\": \"#/$defs/" + names.get(schema) + "\"";
  }

  private String definition(Schema schema) {
    String name = requireNonNull(names.get(schema));
    StringJoiner properties = new StringJoiner(",\n");
    for (String field : schema.fields().stream().map(Field::name).distinct().toList()) {
      properties.add("        " + quote(field) + ": " + property(schema.named(field), name));
    }
    return """
            %s: {
              "type": "object",
              "properties": {
        %s
              },
              "additionalProperties": %s,
              "required": %s
            }\
        """
        .formatted(quote(name), properties, schema.isOpen(), list(schema.required()));
  }

  /** Several protocols may declare one name. */
  private String property(List<Field> declarations, String owner) {
    List<String> forms =
        declarations.stream().flatMap(field -> forms(field, owner)).distinct().toList();
    String meaning =
        declarations.stream().map(Field::meaning).distinct().collect(Collectors.joining(" Or: "));
    String form =
        forms.size() == 1 ? forms.get(0) : "\"anyOf\": [{" + String.join("}, {", forms) + "}]";
    return "{" + form + ", \"description\": " + quote(meaning) + "}";
  }

  private Stream<String> forms(Field field, String owner) {
    Stream<String> values = field.valueTypes().stream().map(type -> form(field, type, owner));
    return field.type() == FieldType.LIST
        ? values.map(item -> "\"type\": \"array\", \"items\": {" + item + "}")
        : values;
  }

  private String form(Field field, FieldType type, String owner) {
    Schema members = field.members();
    return switch (type) {
      case NUMBER -> "\"type\": \"integer\"";
      case REAL, DURATION -> "\"type\": \"number\"";
      case TIME -> string(TIME);
      case ADDRESS -> string("^[0-9a-f:.]*$");
      case BYTES -> string("^[0-9a-f]*$");
      case TEXT ->
          field.choices().isEmpty() ? "\"type\": \"string\"" : "\"enum\": " + list(field.choices());
      case FLAG -> "\"type\": \"boolean\"";
      case OBJECT, LIST ->
          members == null
              ? "\"type\": \"object\", \"additionalProperties\": {\"type\": \"string\"}"
              : reference(members, owner + "." + field.name());
    };
  }

  private static String string(String pattern) {
    return "\"type\": \"string\", \"pattern\": \"" + pattern + "\"";
  }

  private static String list(List<String> words) {
    return words.stream()
        .distinct()
        .map(JsonSchema::quote)
        .collect(Collectors.joining(", ", "[", "]"));
  }

  private static String quote(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    Buffer out = new Buffer().put('"');
    Escapes.json(out, bytes, 0, bytes.length);
    return out.put('"').toString();
  }
}
