package dev.inspect.decoder.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.decoder.message.Talk;
import dev.inspect.decoder.protocol.dhcp.Dhcp;
import dev.inspect.decoder.text.Reals;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** DHCP, NTP, syslog, StatsD and CoAP, in what their samples do not hold. */
class UdpServicesTest {
  /** Sends each datagram from the client, or from the server if it starts with {@code <-}. */
  static Talk play(Talk talk, String... datagrams) {
    for (String datagram : datagrams) {
      boolean reply = datagram.startsWith("<-");
      talk.datagram(!reply, datagram.substring(reply ? 2 : 0).getBytes(ISO_8859_1));
    }
    return talk;
  }

  static Talk on(int port, String... datagrams) {
    return play(Talk.late().port(port), datagrams);
  }

  @ParameterizedTest
  @ValueSource(ints = {67, 123, 514, 547, 3478, 5060, 5683, 8125})
  void textAndNoiseStayDataOnAUsualPort(int port) {
    byte[] noise = new byte[48];
    new Random(1).nextBytes(noise);
    on(
            port,
            "DEBUG all is well, and this line has 48 bytes...",
            "a:b|c",
            "<html>",
            Talk.string(noise))
        .shows("protocol", "data", "data", "data", "data");
  }

  @Test
  void aDhcpReplyOnAnotherFlowHasALatencyAndNoCall() {
    List<String> turns = new Dhcp().exampleDatagrams();
    play(on(67, turns.get(0)).port(6767), "<-" + turns.get(1))
        .shows(
            "client_mac host address lease routers latency",
            "discover|02:00:00:00:00:02|a",
            "offer|02:00:00:00:00:02|10.0.0.50|3600.0|[10.0.0.1]|0.001");
    play(Talk.calls(), turns.get(0)).shows("outcome");
  }

  @Test
  void dhcpOptionsMayBeSplitAndOverflowIntoTheFileName() {
    String discover = new Dhcp().exampleDatagrams().get(0);
    String file = "\14\3tle\65\1\3\377";
    on(
            67,
            discover.substring(0, 108)
                + file
                + discover.substring(108 + file.length(), 240)
                + "\64\1\1\14\3ket\377")
        .shows("host", "request|kettle");
  }

  @Test
  void aRelayedDhcpv6MessageIsShownAsItself() {
    String inner = "\7\0\0\1\0\15\0\4\0\2no";
    on(547, "\15\0\375" + "\0".repeat(14) + "\1" + "\0".repeat(16) + "\0\11\0\14" + inner)
        .shows("relay_address error", "reply|fd00::1|NoAddrsAvail: no");
  }

  @Test
  void ntpMeasuresByTheCapturesClock() {
    String ask = "#" + "\0".repeat(39) + "anything";
    // Asked at 1 ms and answered at 1001 ms. The server held it from 2.25 s to 2.75 s.
    String times = "anything" + Talk.hex("e8fe6f82 40000000 e8fe6f82 c0000000");
    play(on(123, ask).pause(999), "<-$\2" + "\0".repeat(22) + times)
        .shows("stratum clock_offset delay", "client|0", "server|2|1.999|0.5");
    play(
            Talk.calls().port(123),
            ask,
            "<-\344\0" + "\0".repeat(10) + "RATE" + "\0".repeat(8) + times)
        .shows("outcome error clock_offset", "call|failed|kiss-o'-death RATE");
  }

  @Test
  void syslogHeadersMayLackAnyPart() {
    on(
            514,
            "<165>1 - - - - - [a@1 x=\"\\]\\\"\" x=\"2\"][b] \357\273\277hi",
            "<13>Feb  5 17:32:18 su[7]: no host",
            "<0>just text\0",
            "<13>1 - h a - - [broken")
        .shows(
            "facility severity host app proc_id structured_data text",
            "entry|20|5|{a@1:x:]\\,2}|hi",
            "entry|1|5|su|7|no host",
            "entry|0|0|just text",
            "entry|1|5|h|a|[broken");
    on(9000, "<13>no timestamp").shows("text", "data");
  }

  @Test
  void aSyslogStreamIsPickedUpLateAndItsCloseEndsALine() {
    Talk.late()
        .port(514)
        .client("of a line\n")
        .client("<13>a\n7 <13>b\nc<13>d")
        .fin(true)
        .shows("text", "data", "entry|a", "entry|b\nc", "entry|d");
  }

  @Test
  void statsdHasItsDialects() {
    on(
            9000,
            "a:1:2.5|d|@0.1|#x:1,x:2,y\nb,x=1:+3|g\nc;x=1:1|c:2e3|ms\n_e{3,1}:a|b|c|#x:1\nd:ann|s",
            "e:NaN|g")
        .shows(
            "name value member relative sample_rate tags",
            "distribution|a|1|0.1|{x:1,2,y:}",
            "distribution|a|2.5|0.1|{x:1,2,y:}",
            "gauge|b|3|true|{x:1}",
            "counter|c|1|{x:1}",
            "timer|c|2000|{x:1}",
            "event|a|b|{x:1}",
            "set|d|ann",
            "data");
  }

  @Property(seed = "3", tries = 500)
  void realsKeepTheirValueAndOrder(@ForAll long seed) {
    Random random = new Random(seed);
    double one = random.nextGaussian() * Math.pow(10, random.nextInt(80) - 40);
    double other = random.nextGaussian();
    assertEquals(one, Reals.parse(Reals.text(one)));
    assertEquals(one, Reals.unpack(Reals.pack(one)));
    assertEquals(one < other, Reals.pack(one) < Reals.pack(other));
  }

  @Test
  void coapPairsALateResponseWithNoTokenAndARetry() {
    String get = "@\1\0\7\265lamps\0017";
    play(Talk.calls().port(5683), get, get, "<-`\0\0\7", "<-@\204\0\11", "`\0\0\11")
        .shows("operation outcome id status retries", "call|GET /lamps/{id}|failed|7|404|1");
  }

  @Test
  void coapMasksASecretInTheQuery() {
    String text =
        play(Talk.verbose().port(5683), "@\1\0\7\261aCa=1\12key=s3cret", "<-`E\0\7").text();
    assertTrue(text.contains("GET /a?a=1&key=***"), text);
    assertFalse(text.contains("s3cret"), text);
  }
}
