package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inspect.cli.support.Inspect;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What inspect reads in the samples of databases and brokers is what tshark reads. */
class DatabasesTsharkIT {
  private static final String PORTS =
      "-d tcp.port==6000,pgsql -d tcp.port==6001,mysql -d tcp.port==6002,mqtt"
          + " -d tcp.port==6003,mongo -d tcp.port==6004-6005,kafka";

  /**
   * Each row is a field of tshark's, then the kinds of message and the key that should match it. It
   * may end with a display filter for the packets that count.
   */
  static Stream<Arguments> samples() {
    return Stream.of(
        Arguments.of(
            "postgres",
            List.of(
                "pgsql.code error|notice sqlstate",
                "pgsql.tag result tag",
                "pgsql.condition notification channel")));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("samples")
  void agreesWithTshark(String sample, List<String> rows) {
    String file = "samples/" + sample + ".pcap";
    List<JsonNode> messages =
        Inspect.shell("./inspect --show messages --format json -r " + file).ok().json();
    for (String row : rows) {
      String[] parts = row.split(" ", 4);
      String filter = parts[0] + (parts.length > 3 ? " && " + parts[3] : "");
      List<String> theirs =
          Inspect.shell(
                  "tshark -r %s %s -Y '%s' -T fields -E aggregator=$'\\n' -e %s"
                      .formatted(file, PORTS, filter, parts[0]))
              .ok()
              .lines();
      List<String> ours = new ArrayList<>();
      for (JsonNode message : messages) {
        JsonNode value = message.path(parts[2]);
        if (message.path("kind").asText().matches(parts[1]) && value.isValueNode()) {
          ours.add(value.asText());
        } else if (message.path("kind").asText().matches(parts[1])) {
          value.forEach(item -> ours.add(item.asText()));
        }
      }
      assertFalse(theirs.isEmpty(), row);
      assertEquals(theirs, ours, row);
    }
  }
}
