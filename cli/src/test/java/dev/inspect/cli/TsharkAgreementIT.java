package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.inspect.cli.support.Inspect;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every packet of every sample, field by field, against tshark. */
class TsharkAgreementIT {
  /** Our field, then tshark's candidates, of which the first that is there counts. */
  private static final List<String> FIELDS =
      List.of(
          "/len frame.len",
          "/caplen frame.cap_len",
          "/eth/src eth.src",
          "/eth/dst eth.dst",
          "/src arp.src.proto_ipv4 ipv6.src ip.src",
          "/dst arp.dst.proto_ipv4 ipv6.dst ip.dst",
          "/ip/ttl ipv6.hlim ip.ttl",
          "/ip/id ip.id",
          "/ip/flow_label ipv6.flow",
          "/ip/traffic_class ipv6.tclass ip.dsfield",
          "/sport tcp.srcport udp.srcport",
          "/dport tcp.dstport udp.dstport",
          "/tcp/seq tcp.seq_raw",
          "/tcp/ack tcp.ack_raw",
          "/tcp/window tcp.window_size_value",
          "/tcp/options/mss tcp.options.mss_val",
          "/tcp/options/ts_value tcp.options.timestamp.tsval",
          "/icmp/type icmpv6.type icmp.type",
          "/icmp/code icmpv6.code icmp.code",
          "/payload_hex tcp.payload udp.payload");

  static List<Path> samples() throws IOException {
    try (Stream<Path> files = Files.list(Inspect.ROOT.resolve("samples"))) {
      return files.filter(file -> file.toString().contains(".pcap")).sorted().toList();
    }
  }

  @ParameterizedTest
  @MethodSource("samples")
  void fieldsAgree(Path sample) throws IOException {
    StringBuilder command =
        new StringBuilder("tshark -n -T json -e frame.time_epoch -r '" + sample + "'");
    FIELDS.forEach(
        field -> command.append(field.substring(field.indexOf(' ')).replace(" ", " -e ")));
    JsonNode theirs = new ObjectMapper().readTree(Inspect.shell(command.toString()).ok().out());
    String fields = "time,proto,len,caplen,eth,src,dst,ip,sport,dport,tcp,icmp,payload_hex,quoted";
    List<JsonNode> ours =
        Inspect.run("-r", sample.toString(), "--format", "json", "--fields", fields).ok().json();
    assertEquals(theirs.size(), ours.size());
    for (int i = 0; i < ours.size(); i++) {
      compare(ours.get(i), theirs.get(i).at("/_source/layers"));
    }
  }

  private static void compare(JsonNode ours, JsonNode theirs) {
    Instant time = Instant.parse(ours.get("time").asText());
    assertEquals(
        theirs.get("frame.time_epoch").get(0).asText(),
        "%d.%09d".formatted(time.getEpochSecond(), time.getNano()));
    boolean transport = ours.get("proto").asText().matches("udp|tcp");
    for (String field : FIELDS) {
      List<String> names = List.of(field.split(" ", -1));
      JsonNode value = ours.at(names.get(0));
      JsonNode all =
          names.stream().skip(1).map(theirs::get).filter(Objects::nonNull).findFirst().orElse(null);
      if (value.isMissingNode()) {
        // tshark also lists the fields of a quoted packet and of a tunnel.
        assertTrue(
            all == null || ours.has("quoted") || theirs.path("udp.dstport").path(0).asInt() == 4789,
            field + " in " + ours);
      } else if (!names.get(0).equals("/payload_hex") || transport) {
        String expected =
            all == null ? "" : all.get(ours.has("quoted") ? 0 : all.size() - 1).asText();
        assertEquals(
            expected.startsWith("0x") ? Long.decode(expected).toString() : expected,
            value.asText(),
            field + " in " + ours);
      }
    }
  }
}
