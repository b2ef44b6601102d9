package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inspect.cli.support.Inspect;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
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
   * may end with a value of tshark's to leave out.
   */
  static Stream<Arguments> samples() {
    return Stream.of(
        Arguments.of(
            "postgres",
            List.of(
                "pgsql.code error|notice sqlstate",
                "pgsql.tag result tag",
                "pgsql.condition notification channel")),
        Arguments.of(
            "mysql",
            List.of(
                "mysql.query query|prepare sql",
                // This code marks a report of progress.
                "mysql.error_code error error_code 65535",
                "mysql.user login user")),
        Arguments.of("mongodb", List.of("mongo.response_to response id 0x00000000")),
        Arguments.of(
            "kafka", List.of("kafka.correlation_id .* id", "kafka.client_id request client_id")),
        Arguments.of(
            "mqtt",
            List.of(
                "mqtt.topic publish|subscribe topic alarms",
                "mqtt.msgid .* id",
                "mqtt.qos publish qos",
                "mqtt.clientid connect client_id")));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("samples")
  void agreesWithTshark(String sample, List<String> rows) {
    String file = "samples/" + sample + ".pcap";
    List<JsonNode> messages =
        Inspect.shell("./inspect --show messages --format json -r " + file).ok().json();
    String fields =
        rows.stream().map(row -> " -e " + row.split(" ", 2)[0]).collect(Collectors.joining());
    List<String> packets =
        Inspect.shell("tshark -r " + file + " " + PORTS + " -T fields -E aggregator=^" + fields)
            .ok()
            .lines();
    for (String row : rows) {
      String[] parts = row.split(" ", 4);
      List<String> theirs =
          packets.stream()
              .flatMap(line -> Stream.of(line.split("\t", -1)[rows.indexOf(row)].split("\\^", -1)))
              .filter(value -> !value.isEmpty() && !(parts.length > 3 && value.equals(parts[3])))
              .map(value -> value.startsWith("0x") ? Long.decode(value).toString() : value)
              .toList();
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
