package dev.inspect.decoder.protocol;

import dev.inspect.decoder.message.Talk;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProxyHeaderTest {
  private static final String KEYS = "protocol real_src real_sport real_dst real_dport host";
  private static final String SIGNATURE = "\r\n\r\n\0\r\nQUIT\n";
  private static final String LINE = "PROXY TCP6 2001:db8::7 ::1 51000 443\r\n";
  private static final String NAMED = "header|proxy|2001:db8::7|51000|::1|443";
  private static final String GET = "GET / HTTP/1.1\r\n\r\n";

  @Test
  void versionTwoMayShareItsSegmentOrBeCutUp() {
    String sent =
        SIGNATURE + Talk.hex("2111 0013 c0000207 c0000201 c738 0050 040000 020001") + "a" + GET;
    String[] expected = {"header|proxy|192.0.2.7|51000|192.0.2.1|80|a", "request|http"};
    Talk.tcp().client(sent).shows(KEYS, expected);
    Talk slow = Talk.tcp();
    sent.chars().forEach(c -> slow.client(String.valueOf((char) c)));
    slow.shows(KEYS, expected);
  }

  @Test
  void theServerMaySpeakFirst() {
    Talk.tcp()
        .server("INFO {}\r\n")
        .client(LINE + "PING\r\n")
        .server("PONG\r\n")
        .shows(KEYS, "info|nats", NAMED, "ping|nats", "pong|nats");
  }

  @Test
  void itComesBeforeAProtocolThatWasNamed() {
    Talk.tcp("9000=lines").client(LINE + "a\n").shows(KEYS, NAMED, "frame|frame");
    Talk.tcp("9000=data").client(LINE).shows(KEYS, "data");
  }

  @Test
  void healthChecksNameNoClient() {
    Talk.tcp()
        .client(SIGNATURE + Talk.hex("2000 0000") + GET)
        .connect()
        .client("PROXY UNKNOWN\r\n" + GET)
        .shows(
            "summary",
            "header|for the proxy itself",
            "request|GET /",
            "header|for an unknown client",
            "request|GET /");
  }

  @ParameterizedTest
  @ValueSource(strings = {"localhost ::1 1 2", "abc ::1 1 2", "1.2.3.4 1.2.3.4 1 65536", "1.2.3.4"})
  void aWrongLineCostsOnlyItsSegment(String words) {
    Talk.tcp()
        .client("PROXY TCP4 " + words + "\r\n")
        .client(GET)
        .shows("protocol", "error|proxy", "data", "request|http");
  }
}
