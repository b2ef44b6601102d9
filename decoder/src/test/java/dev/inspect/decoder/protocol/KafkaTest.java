package dev.inspect.decoder.protocol;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.inspect.decoder.Samples;
import dev.inspect.decoder.finding.FlowRecord;
import dev.inspect.decoder.message.MessageRecord;
import dev.inspect.decoder.message.Talk;
import dev.inspect.decoder.message.parse.Request;
import dev.inspect.decoder.view.Query;
import dev.inspect.decoder.view.View;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class KafkaTest {
  private static final String TOPIC = "00000001 000174";

  private static String frame(String hex) {
    String body = Talk.hex(hex);
    return Talk.hex("%08x".formatted(body.length())) + body;
  }

  private static String request(int api, int version, int id, String hex) {
    return frame("%04x %04x %08x 0004 6b636174".formatted(api, version, id) + hex);
  }

  /** Version 0, with one message of magic 0. */
  private static String produce(int id, int acks) {
    String set = "0000000000000000 00000010 00000000 00 00 ffffffff 00000002 6869";
    return request(
        0, 0, id, "%04x 00000000".formatted(acks) + TOPIC + "00000001 00000003 0000001c" + set);
  }

  @Test
  void theOldestVersionsAreReadInMidConnection() {
    Talk.late()
        .server(frame("00000004 00000000 00000000 0000"))
        .client(produce(5, 1))
        .server(frame("00000005" + TOPIC + "00000001 00000003 0006 ffffffffffffffff"))
        .shows(
            "id summary",
            "data",
            "request|5|Produce v0 t/3: 1 record",
            "response|5|NOT_LEADER_OR_FOLLOWER for t/3 (Produce)");
  }

  @Test
  void aClientWithNoIdIsKnownByItsLayout() {
    Talk.tcp()
        .client(frame("0003 0001 00000001 ffff 00000001 0006 6f7264657273"))
        .shows("api topics", "request|Metadata|[orders]");
  }

  @Test
  void aWriteWithNoAcknowledgementIsNoCall() {
    Talk.calls()
        .client(produce(1, 0) + request(12, 0, 2, "000167 00000001 0000"))
        .server(frame("00000002 001b"))
        .shows("operation group_id error", "call|Heartbeat|g|REBALANCE_IN_PROGRESS");
  }

  @Test
  void versionsThatAreNotKnownAreStillPaired() {
    Talk.calls()
        .client(request(18, 4, 1, "00 01 01 00") + request(1, 30, 2, "ff") + request(120, 0, 3, ""))
        .server(
            frame("00000001 0023 00000001 001200000002") + frame("00000002 ff") + frame("00000003"))
        .shows(
            "operation outcome notes",
            "call|ApiVersions|failed",
            "call|Fetch|ok|[this version's fields are not known]",
            "call|API 120|ok|[this version's fields are not known]");
  }

  @Test
  void bareSaslTokensAreMasked() {
    Talk.tcp()
        .client(request(17, 0, 1, "0005 504c41494e"))
        .server(frame("00000001 0000 00000000"))
        .client(frame("00 61 00 733363726574"))
        .server(frame(""))
        .client(request(18, 0, 2, ""))
        .shows(
            "summary",
            "request|SaslHandshake v0",
            "response|no error (SaslHandshake)",
            "request|SASL token ***",
            "response|SASL token ***",
            "request|ApiVersions v0");
  }

  @Test
  void aConsumerThatLeavesItsFetchHasNoFinding() {
    List<String> found = new ArrayList<>();
    Samples.run(
        Query.of(View.FLOWS),
        Samples.all().get(0).resolveSibling("kafka.pcap"),
        record ->
            ((FlowRecord) record).findings().forEach(finding -> found.add(finding.toString())));
    assertEquals(List.of(), found);
  }

  @Test
  void aFetchIsALongPoll() {
    List<String> patient = new ArrayList<>();
    Samples.run(
        Query.of(View.MESSAGES),
        Samples.all().stream().filter(path -> path.endsWith("kafka.pcap")).findAny().orElseThrow(),
        record -> {
          if (record instanceof MessageRecord message) {
            Request request = message.content().message().request();
            if (request != null && request.patient()) {
              patient.add(request.operation());
            }
          }
        });
    assertEquals(Set.of("Fetch", "Fetch orders"), Set.copyOf(patient));
  }
}
