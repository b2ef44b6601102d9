package dev.inspect.spark;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;

/** Compares a table with the command's JSON. Spark itself turns the rows into JSON. */
final class Tables {
  static final ObjectMapper JSON = new ObjectMapper();

  private Tables() {}

  static Dataset<String> asJson(Dataset<Row> table) {
    String format = "map('timestampFormat', \"yyyy-MM-dd'T'HH:mm:ss.SSSSSS\", 'timeZone', 'UTC')";
    return table.selectExpr("to_json(struct(*), " + format + ")").as(Encoders.STRING());
  }

  static List<JsonNode> rows(Dataset<Row> table) {
    return parse(asJson(table).collectAsList());
  }

  static List<JsonNode> parse(List<String> lines) {
    List<JsonNode> rows = new ArrayList<>();
    try {
      for (String line : lines) {
        rows.add(JSON.readTree(line));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return rows;
  }

  static int tasks(Dataset<Row> table) {
    return table.queryExecution().toRdd().getNumPartitions();
  }

  /** Every field of every record is in its row, in the same order, and a row has no other. */
  static void assertSame(List<JsonNode> records, List<JsonNode> rows, String what) {
    for (int i = 0; i < Math.min(records.size(), rows.size()); i++) {
      ObjectNode record = records.get(i).deepCopy();
      ObjectNode row = rows.get(i).deepCopy();
      row.remove(List.of("file", "ring"));
      if (record.has("time")) {
        String time = record.get("time").asText();
        Instant instant = Instant.parse(time);
        record.put("time", time.substring(0, time.length() - "789Z".length()));
        record.put("time_ns", instant.getEpochSecond() * 1_000_000_000 + instant.getNano());
      }
      if (!same(record, row)) {
        throw new AssertionError(what + ", row " + i + "\n" + record + "\n" + row);
      }
    }
    assertEquals(records.size(), rows.size(), what);
  }

  private static boolean same(JsonNode expected, JsonNode actual) {
    if (expected.isContainerNode() && expected.getNodeType() == actual.getNodeType()) {
      boolean same = expected.size() == actual.size();
      for (int i = 0; expected.isArray() && i < expected.size(); i++) {
        same &= same(expected.get(i), actual.path(i));
      }
      for (var member : expected.properties()) {
        same &= sameMember(member.getKey(), member.getValue(), actual.path(member.getKey()));
      }
      return same;
    }
    if (expected.isNumber() && actual.isNumber()) {
      return expected.decimalValue().compareTo(actual.decimalValue()) == 0;
    }
    return expected.equals(actual);
  }

  /** Only these fields have no one type, and are text. */
  private static boolean sameMember(String name, JsonNode expected, JsonNode actual) {
    boolean mixed = Set.of("id", "value", "fields").contains(name);
    return (mixed && actual.isTextual() && !expected.isTextual())
        ? expected.toString().equals(parse(List.of(actual.asText())).get(0).toString())
        : same(expected, actual);
  }
}
