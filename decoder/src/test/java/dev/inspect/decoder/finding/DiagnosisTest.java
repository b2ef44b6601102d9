package dev.inspect.decoder.finding;

import static dev.inspect.decoder.flow.Side.CLIENT;
import static dev.inspect.decoder.flow.Side.SERVER;
import static dev.inspect.decoder.packet.Packet.ACK;
import static dev.inspect.decoder.packet.Packet.FIN;
import static dev.inspect.decoder.packet.Packet.RST;
import static dev.inspect.decoder.packet.Packet.SYN;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.decoder.flow.Dialogue;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.FlowLimits;
import dev.inspect.decoder.flow.FlowTracker;
import dev.inspect.decoder.flow.StreamListener;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The edges of each finding. Real sockets produce the findings themselves in FindingsIT. */
class DiagnosisTest {
  private static final String CLOSE_NOTIFY = "\27\3\3\0\23" + "x".repeat(19);

  private final List<String> announced = new ArrayList<>();
  private final List<Finding> standing = new ArrayList<>();
  private final FindingListener listener =
      new FindingListener() {
        @Override
        public void found(Flow flow, Finding finding) {
          announced.add(finding.code().word());
        }

        @Override
        public void closed(Flow flow, List<Finding> findings) {
          standing.addAll(findings);
        }
      };
  private final Dialogue wire =
      new Dialogue(
          new FlowTracker(
              FlowLimits.DEFAULT,
              flow -> StreamListener.NONE,
              new Diagnoses(listener, true)::monitor));

  private void expect(Code... codes) {
    wire.finish();
    assertEquals(List.of(codes), standing.stream().map(Finding::code).toList());
  }

  private void expectText(String part) {
    assertTrue(standing.get(0).text().contains(part), standing.get(0).text());
  }

  @Test
  void packetsCapturedTwiceAreNotLoss() {
    wire.doubled().handshake();
    for (int i = 0; i < 20; i++) {
      wire.data(CLIENT, i, 0, "x").ack(SERVER, 0, i + 1);
    }
    wire.port(2).send(CLIENT, SYN, -1, 0, "");
    expect();
  }

  @Test
  void fastRetransmissionsAreLossThoughTheyEqualTheirOriginals() {
    wire.handshake();
    for (int i = 0; i < 30; i++) {
      wire.data(CLIENT, i, 0, "x");
      if (i % 10 == 9) {
        wire.data(CLIENT, i, 0, "x");
      }
      wire.ack(SERVER, 0, i + 1);
    }
    expect(Code.RETRANSMISSIONS);
    expectText("3 of 35 segments, 8.6%");
  }

  @Test
  void lossBeforeTheCaptureIsSeenByLateSegments() {
    overtake(300);
    expect(Code.RETRANSMISSIONS);
  }

  @Test
  void reorderingIsNotLoss() {
    overtake(1);
    expect();
  }

  private void overtake(int millis) {
    wire.handshake();
    for (int i = 0; i < 10; i += 2) {
      wire.data(CLIENT, i + 1, 0, "b").after(millis).data(CLIENT, i, 0, "a").ack(SERVER, 0, i + 2);
    }
  }

  @Test
  void oneLostSynIsNoFinding() {
    wire.send(CLIENT, SYN, -1, 0, "").after(1000).handshake();
    expect();
    assertEquals(List.of(), announced);
  }

  @Test
  void aLateAnswerWithdrawsUnanswered() {
    wire.send(CLIENT, SYN, -1, 0, "").after(1000).send(CLIENT, SYN, -1, 0, "").idle(1000);
    assertEquals(List.of("unanswered"), announced);
    wire.after(1000).handshake();
    expect(Code.RETRANSMISSIONS);
  }

  @Test
  void oneSideAloneShowsNoSilenceOfTheOther() {
    wire.send(CLIENT, SYN, -1, 0, "").data(CLIENT, 0, 0, "a");
    for (int i = 0; i < 5; i++) {
      wire.after(5000).ack(CLIENT, 0, 0);
    }
    wire.send(CLIENT, FIN | ACK, 1, 500, "").idle(60_000);
    expect();
  }

  @Test
  void aSlowReplyWithdrawsHalfClosed() {
    wire.handshake().send(CLIENT, FIN | ACK, 0, 0, "").ack(SERVER, 0, 1).idle(9000);
    assertEquals(List.of(), announced);
    wire.idle(30_000);
    assertEquals(List.of("half_closed"), announced);
    wire.send(SERVER, FIN | ACK, 0, 1, "done").ack(CLIENT, 1, 5).idle(30_000);
    expect();
  }

  @Test
  void answeredKeepAlivesAreHealthy() {
    wire.handshake().data(CLIENT, 0, 0, "ab").ack(SERVER, 0, 2);
    for (int i = 0; i < 5; i++) {
      wire.after(5000).send(CLIENT, ACK, 1, 0, "?").ack(SERVER, 0, 2);
    }
    expect();
  }

  @Test
  void givingUpAfterOneKeepAliveIsNoReset() {
    wire.handshake().after(1000).ack(CLIENT, -1, 0).after(1000).send(CLIENT, RST | ACK, 0, 0, "");
    expect(Code.PEER_VANISHED);
    expectText("sent 1 keep-alive (packet 4)");
  }

  @Test
  void aBriefZeroWindowIsFlowControl() {
    wire.handshake().window(0).ack(SERVER, 0, 0).after(100).ack(SERVER, 0, 0).idle(5000);
    expect();
  }

  @Test
  void probesOfAZeroWindowAreNeitherLossNorSilence() {
    wire.handshake().window(0).ack(SERVER, 0, 0);
    for (int i = 0; i < 5; i++) {
      wire.after(1000).data(CLIENT, 0, 0, "x").window(0).ack(SERVER, 0, 0);
    }
    wire.ack(SERVER, 0, 1).idle(9000);
    expect(Code.ZERO_WINDOW);
    expectText("server's window was zero for 5.00 s");
  }

  @Test
  void aResetAfterACleanCloseIsNoFinding() {
    wire.handshake().send(CLIENT, FIN | ACK, 0, 0, "").send(SERVER, FIN | ACK, 0, 1, "");
    wire.send(CLIENT, RST, 1, 0, "");
    expect();
  }

  @Test
  void anAbortAfterReadingTheReplyIsAReset() {
    wire.handshake().send(CLIENT, FIN | ACK, 0, 0, "").data(SERVER, 0, 1, "ab").ack(CLIENT, 1, 2);
    wire.send(CLIENT, RST, 1, 0, "");
    expect(Code.RESET);
    expectText("The client aborted");
  }

  @Test
  void aCloseNotifyThatMeetsAClosedSocketIsHealthy() {
    wire.handshake().send(CLIENT, FIN | ACK, 0, 0, CLOSE_NOTIFY).data(SERVER, 0, 25, CLOSE_NOTIFY);
    wire.send(CLIENT, RST, 25, 0, "");
    expect();
  }

  @Test
  void aRequestAfterCloseNotifyIsAWriteAfterClose() {
    wire.handshake().send(SERVER, FIN | ACK, 0, 0, CLOSE_NOTIFY).data(CLIENT, 0, 25, "request");
    wire.send(SERVER, RST, 25, 0, "");
    expect(Code.WRITE_AFTER_CLOSE);
    assertEquals(List.of(4L, 5L, 6L), standing.get(0).packets());
  }

  @Test
  void iperfMayCloseWithItsLoadUnread() {
    wire.handshake().data(CLIENT, 0, 0, "a2".repeat(18) + "\0").data(CLIENT, 37, 0, "load");
    wire.send(SERVER, RST | ACK, 0, 41, "");
    expect();
  }

  @Test
  void aHoleThatNobodyAcknowledgedIsNotTheCapturesFault() {
    wire.handshake().data(CLIENT, 5, 0, "late");
    expect();
  }
}
