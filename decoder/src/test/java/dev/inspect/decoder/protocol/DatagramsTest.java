package dev.inspect.decoder.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inspect.decoder.message.Talk;
import dev.inspect.decoder.message.parse.DatagramProtocol;
import dev.inspect.decoder.protocol.dns.Dns;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds every protocol of datagrams to its descriptor. */
class DatagramsTest {
  static List<DatagramProtocol> protocols() {
    return Protocols.ALL.stream()
        .filter(DatagramProtocol.class::isInstance)
        .map(DatagramProtocol.class::cast)
        .toList();
  }

  private static Talk play(DatagramProtocol protocol, Talk talk) {
    List<String> turns = protocol.exampleDatagrams();
    for (int i = 0; i < turns.size(); i++) {
      if (!turns.get(i).isEmpty()) {
        talk.datagram(i % 2 == 0, turns.get(i).getBytes(ISO_8859_1));
      }
    }
    return talk;
  }

  @ParameterizedTest
  @MethodSource("protocols")
  void itsExampleGivesOnlyItsMessages(DatagramProtocol protocol) {
    List<JsonNode> records = play(protocol, Talk.late("9000=" + protocol.forms().get(0))).records();
    assertFalse(records.isEmpty());
    for (JsonNode record : records) {
      assertTrue(
          record.has("kind") && protocol.recordNames().contains(record.get("protocol").asText()),
          record::toString);
    }
  }

  @Property(seed = "11", tries = 2000)
  void noProbeClaimsRandomBytesOrPlainText(@ForAll long seed) {
    Random random = new Random(seed);
    byte[] bytes = new byte[1 + random.nextInt(200)];
    random.nextBytes(bytes);
    boolean text = random.nextBoolean();
    for (int i = 0; text && i < bytes.length; i++) {
      bytes[i] = (byte) "etaoin shrdlu.".charAt(random.nextInt(14));
    }
    protocols()
        .forEach(protocol -> assertFalse(protocol.probe(bytes, 0, bytes.length), protocol.name()));
  }

  @Test
  void dnsIsFoundOnAnyPortAndPaired() {
    play(new Dns(), Talk.late()).shows("name latency", "query|a.test", "response|a.test|0.001");
  }

  @Test
  void aLoopOfDnsPointersIsAnError() {
    Talk.late()
        .port(53)
        .datagram(
            true,
            Talk.hex("0001 0100 0001 0000 0000 0000 0161 c00c 0001 0001").getBytes(ISO_8859_1))
        .shows("summary", "error|not a DNS message: a name or its label is too long");
  }
}
