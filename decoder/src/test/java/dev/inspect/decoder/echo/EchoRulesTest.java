package dev.inspect.decoder.echo;

import static dev.inspect.decoder.packet.Literals.ethernet;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import dev.inspect.capture.Frame;
import dev.inspect.capture.Link;
import dev.inspect.decoder.packet.Literals;
import dev.inspect.decoder.select.Ports;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EchoRulesTest {
  private static final String UNCHECKED = "0800" + Literals.UDP4.replace("5f0c", "0000");

  private final EchoRules rules = new EchoRules(Ports.parse("8080,8081"), 2);

  @ParameterizedTest
  @CsvSource({
    "04d2, 04d2, ",
    "04d2, 1f91, WATCHED_SOURCE",
    "04d2, 0007, SERVICE_SOURCE",
    "04d2, 0000, SERVICE_SOURCE",
    "000a0000, 000a1234, CORRUPT",
    "40110000, 40111234, CORRUPT",
    "000a0000, 000b0000, TRUNCATED",
    "0a000002, e0000001, NOT_UNICAST",
    "0a000001, ffffffff, NOT_UNICAST",
    "0a000001, 00000000, NOT_UNICAST",
    "0a000001, 7f000001, FORGED"
  })
  void judgesARequestWithOneFieldChanged(String field, String changed, Skip skip) {
    assertEquals(skip, rules.judge(ethernet(UNCHECKED.replace(field, changed)), true));
  }

  @Test
  void answersOnlyWhatIsSentToThisHostAndAWatchedPort() {
    assertEquals(Skip.NOT_LOCAL, rules.judge(ethernet(UNCHECKED), false));
    assertEquals(
        Skip.TUNNELLED,
        rules.judge(
            ethernet("0800 45000000 00010000 40040000 c0a80001 c0a80002" + Literals.UDP4), true));
    assertFalse(rules.isRequest(ethernet(UNCHECKED.replace("04d21f90", "1f9004d2"))));
  }

  @Test
  void theRateLimitRefillsWithTime() {
    assertEquals(
        Arrays.asList(null, null, Skip.RATE, Skip.RATE, null, Skip.RATE),
        Stream.of(0, 0, 0, 400, 600, 600).map(millis -> judge("eth0", millis)).toList());
  }

  @Test
  void aCopyOnAnotherInterfaceGetsNoSecondReply() {
    assertEquals(
        Arrays.asList(null, Skip.DUPLICATE, null),
        Stream.of("eth0", "br0", "eth0").map(name -> judge(name, 0)).toList());
  }

  private Skip judge(String iface, long millis) {
    byte[] bytes = Literals.hex(Literals.MACS + UNCHECKED);
    Frame frame = new Frame();
    frame.set(
        new Link(Link.ETHERNET, iface), millis * 1_000_000, bytes, 0, bytes.length, bytes.length);
    return rules.judge(Literals.decode(frame), true);
  }
}
