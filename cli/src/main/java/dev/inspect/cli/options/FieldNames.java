package dev.inspect.cli.options;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** The names that --fields accepts, read from the JSON Schema of the records. */
final class FieldNames {
  /** A part of the schema. Only objects and strings matter here. */
  private record Node(String text, Map<String, Node> members) {
    static final Node NONE = new Node("", Map.of());

    Node get(String name) {
      return members.getOrDefault(name, NONE);
    }
  }

  private final Node definitions;

  FieldNames() {
    try (JsonParser parser =
        new JsonFactory().createParser(FieldNames.class.getResourceAsStream("schema.json"))) {
      parser.nextToken();
      definitions = read(parser).get("$defs");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Node read(JsonParser parser) throws IOException {
    if (parser.currentToken() != JsonToken.START_OBJECT) {
      return new Node(parser.skipChildren().getText(), Map.of());
    }
    Map<String, Node> members = new LinkedHashMap<>();
    for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
      parser.nextToken();
      members.put(name, read(parser));
    }
    return new Node("", members);
  }

  /** Throws a {@link UsageException} for a path that no record of the view has. */
  void check(List<String> paths, Show view) {
    for (String path : paths) {
      Set<String> near = new TreeSet<>();
      if (types(view).stream().noneMatch(type -> has(definitions.get(type), "", path, near))) {
        String nearest = Spelling.nearest(path, near);
        throw new UsageException(
            "--fields: "
                + view.name().toLowerCase(Locale.ROOT)
                + " have no field '"
                + path
                + "': "
                + (nearest == null
                    ? "--format json shows the names"
                    : "did you mean " + nearest + "?"));
      }
    }
  }

  private static List<String> types(Show view) {
    return switch (view) {
      case PACKETS -> List.of("packet");
      case STREAMS -> List.of("data", "gap", "finding");
      case MESSAGES -> List.of("message", "data", "gap", "finding");
      case FLOWS, TOP -> List.of("flow", "finding");
    };
  }

  /** Follows a path, and adds to {@code near} the names at the place where it goes wrong. */
  private boolean has(Node schema, String prefix, String path, Set<String> near) {
    String reference = schema.get("$ref").text;
    if (!reference.isEmpty()) {
      return has(definitions.get(reference.substring("#/$defs/".length())), prefix, path, near);
    }
    if (schema.members.containsKey("items")) {
      return has(schema.get("items"), prefix, path, near);
    }
    String[] parts = path.split("\\.", 2);
    Map<String, Node> known = schema.get("properties").members;
    Node field = known.get(parts[0]);
    if (field == null) {
      known.keySet().forEach(name -> near.add(prefix + name));
      // Headers may have any name.
      return !schema.get("additionalProperties").members.isEmpty();
    }
    return parts.length == 1 || has(field, prefix + parts[0] + ".", parts[1], near);
  }
}
