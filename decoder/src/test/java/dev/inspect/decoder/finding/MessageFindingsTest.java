package dev.inspect.decoder.finding;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.inspect.decoder.flow.Dialogue;
import dev.inspect.decoder.flow.FlowLimits;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.protocol.dns.Dns;
import dev.inspect.decoder.protocol.tls.Tls;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.view.Query;
import dev.inspect.decoder.view.View;
import dev.inspect.decoder.view.Views;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The edges of the findings that read messages and other flows. */
class MessageFindingsTest {
  private static final String GET = "GET /a HTTP/1.1\r\n\r\n";
  private static final int SENT = GET.length();
  private static final int CLOSE = Packet.FIN | Packet.ACK;

  private final List<String> records = new ArrayList<>();
  private final Dialogue wire;

  MessageFindingsTest() throws IOException {
    RecordSink sink =
        record -> {
          if (record instanceof FindingRecord seen) {
            records.add("seen " + seen.finding().code().word());
          } else {
            ((FlowRecord) record).findings().forEach(finding -> records.add(finding.code().word()));
          }
        };
    wire =
        new Dialogue(
            Views.open(
                Query.of(View.FLOWS)
                    .with(new Query.Flows(FlowLimits.DEFAULT, null, null, true, null)),
                true,
                null,
                null,
                sink));
  }

  private Dialogue ask(String request) {
    return wire.handshake().data(Side.CLIENT, 0, 0, request).ack(Side.SERVER, 0, request.length());
  }

  private void expect(String... expected) {
    wire.finish();
    assertEquals(List.of(expected), records);
  }

  @Test
  void aRequestThatStillWaitsIsNoFailureAndTheSummarySaysSo() {
    assertEquals("1 flow, 0 findings", ask(GET).idle(60_000).finish());
  }

  @Test
  void theSummaryCountsFindingsByCode() {
    assertEquals(
        "1 flow, 1 finding, 1 no_response",
        ask(GET).after(900).send(Side.CLIENT, CLOSE, SENT, 0, "").finish());
  }

  @Test
  void aHalfCloseThatGetsItsSlowReplyIsHealthy() {
    String reply = "HTTP/1.1 204 No Content\r\n\r\n";
    ask(GET).send(Side.CLIENT, CLOSE, SENT, 0, "").ack(Side.SERVER, 0, SENT + 1).after(3000);
    wire.send(Side.SERVER, CLOSE, 0, SENT + 1, reply)
        .ack(Side.CLIENT, SENT + 1, reply.length() + 1);
    expect();
  }

  @Test
  void aRequestThatWasNeverAcknowledgedIsNotTheServersFault() {
    wire.handshake().data(Side.CLIENT, 0, 0, GET).after(900).send(Side.CLIENT, CLOSE, SENT, 0, "");
    expect();
  }

  @Test
  void aReplyInAGapIsNoLackOfOne() {
    ask(GET)
        .cut(30)
        .data(Side.SERVER, 0, SENT, "x".repeat(30))
        .after(900)
        .send(Side.CLIENT, CLOSE, SENT, 30, "");
    expect("seen capture_gap", "capture_gap");
  }

  @Test
  void leavingABlockingCommandIsHealthy() {
    String pop = "*3\r\n$5\r\nBLPOP\r\n$1\r\nq\r\n$1\r\n0\r\n";
    ask(pop).after(900).send(Side.CLIENT, CLOSE, pop.length(), 0, "");
    expect();
  }

  @Test
  void aResetInsideAReplyIsNotAnnouncedBesideItsCause() {
    String start = "HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nab";
    ask(GET)
        .data(Side.SERVER, 0, SENT, start)
        .send(Side.SERVER, Packet.RST, start.length(), 0, "")
        .idle(2000);
    expect("seen cut_short", "cut_short");
  }

  @Test
  void aServerThatSpeaksTlsElsewhereExplainsItsSilentClose() {
    String hello = new Tls().exampleStream().get(0);
    ask(hello).data(Side.SERVER, 0, hello.length(), new Tls().exampleStream().get(1)).port(2);
    ask(GET).send(Side.SERVER, CLOSE, 0, SENT, "");
    expect("seen wrong_protocol", "wrong_protocol");
  }

  @Test
  void aQueryThatIsAskedAgainFromAnotherPortWasUnanswered() {
    List<String> dns = new Dns().exampleDatagrams();
    wire.datagram(Side.CLIENT, dns.get(0))
        .after(1000)
        .port(40_001)
        .datagram(Side.CLIENT, dns.get(0))
        .datagram(Side.SERVER, dns.get(1));
    expect("seen dns_unanswered", "dns_unanswered");
  }

  @Test
  void aSlowAnswerAndAQueryAtTheEndAreHealthy() {
    List<String> dns = new Dns().exampleDatagrams();
    wire.datagram(Side.CLIENT, dns.get(0))
        .after(2000)
        .datagram(Side.SERVER, dns.get(1))
        .datagram(Side.CLIENT, dns.get(0))
        .idle(1000);
    expect();
  }

  @Test
  void writesOnATimerAreNotHeldForAnAck() {
    wire.handshake();
    for (int i = 0; i < 20; i++) {
      wire.data(Side.CLIENT, i, i, "x")
          .after(40)
          .ack(Side.SERVER, i, i + 1)
          .after(10)
          .data(Side.SERVER, i, i + 1, "y")
          .after(i % 7);
    }
    expect();
  }

  @Test
  void aSlowLinkIsNoDelayedAck() {
    wire.send(Side.CLIENT, Packet.SYN, -1, 0, "")
        .after(45)
        .send(Side.SERVER, Packet.SYN | Packet.ACK, -1, 0, "");
    for (int i = 0; i < 10; i++) {
      wire.data(Side.CLIENT, 2 * i, i, "a").after(45).ack(Side.SERVER, i, 2 * i + 1);
      wire.data(Side.CLIENT, 2 * i + 1, i, "b").after(45).data(Side.SERVER, i, 2 * i + 2, "r");
    }
    expect();
  }
}
