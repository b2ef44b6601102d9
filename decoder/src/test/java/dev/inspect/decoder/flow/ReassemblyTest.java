package dev.inspect.decoder.flow;

import static dev.inspect.decoder.flow.Side.CLIENT;
import static dev.inspect.decoder.flow.Side.SERVER;
import static dev.inspect.decoder.packet.Packet.ACK;
import static dev.inspect.decoder.packet.Packet.FIN;
import static dev.inspect.decoder.packet.Packet.RST;
import static dev.inspect.decoder.packet.Packet.SYN;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;

class ReassemblyTest {
  private final Heard heard = new Heard();
  private final Dialogue wire = new Dialogue(new FlowTracker(heard::listener));

  @Test
  void ordersSegmentsAndGivesEachByteOnce() {
    wire.handshake()
        .data(CLIENT, 3, 0, "def")
        .data(CLIENT, 0, 0, "abc")
        .data(CLIENT, 2, 0, "cdefg");
    heard.expect("1>abc 1>def 1>g");
    assertTrue(heard.flows.get(0).startSeen(CLIENT));
  }

  @Test
  void keepsTheFirstOfConflictingBytes() {
    wire.handshake().data(CLIENT, 2, 0, "cd").data(CLIENT, 0, 0, "abXXe");
    assertEquals("abcde", heard.joined("1>"));
  }

  @Test
  void takesDataOnASynOnce() {
    wire.send(CLIENT, SYN, -1, 0, "early").send(SERVER, SYN | ACK, -1, 0, "");
    wire.data(CLIENT, 0, 0, "early on");
    heard.expect("1>early 1> on");
  }

  @Test
  void takesAHandshakeInAnyOrder() {
    wire.send(SERVER, SYN | ACK, -1, 2, "").send(CLIENT, SYN, -1, 0, "hi").data(SERVER, 0, 2, "yo");
    heard.expect("1>hi 1<yo");
  }

  @Test
  void aLateSynCorrectsWhoCalled() {
    wire.port(22).data(CLIENT, 2, 0, "cd").send(CLIENT, SYN, -1, 0, "").data(CLIENT, 0, 0, "ab");
    wire.port(40_001).data(SERVER, 0, 0, "x").send(SERVER, SYN, -1, 0, "");
    heard.expect("1>ab 1>cd 2>x");
    assertEquals(80, heard.flows.get(1).port(CLIENT));
  }

  @Test
  void takesASimultaneousOpenAsOneFlow() {
    wire.send(CLIENT, SYN, -1, 0, "").send(SERVER, SYN, -1, 0, "");
    wire.send(CLIENT, SYN | ACK, -1, 0, "").send(SERVER, SYN | ACK, -1, 0, "");
    wire.data(CLIENT, 0, 0, "a").data(SERVER, 0, 1, "b");
    heard.expect("1>a 1<b");
  }

  @Test
  void followsTheLastOfDifferingSynAcks() {
    wire.send(CLIENT, SYN, -1, 0, "").send(SERVER, SYN | ACK, -1, 0, "");
    wire.numbers(1000, 900_000_000).handshake().data(SERVER, 0, 0, "banner").finish();
    heard.expect("1<banner");
  }

  @Test
  void aSynDoesNotReopenAStreamThatHasEnded() {
    wire.send(CLIENT, FIN | ACK, 5, 0, "").ack(SERVER, 0, 6).handshake().data(CLIENT, 0, 0, "new");
    heard.expect("1>$ 2>new");
  }

  @Test
  void ignoresKeepAlives() {
    wire.handshake().data(CLIENT, 0, 0, "ab").ack(SERVER, 0, 2).send(CLIENT, ACK, 1, 0, "?");
    wire.ack(CLIENT, 1, 0).data(CLIENT, 2, 0, "c").finish();
    heard.expect("1>ab 1>c");
  }

  @Test
  void ignoresAKeepAliveThatOpensTheCapture() {
    wire.send(CLIENT, ACK, 9, 0, "\0").ack(SERVER, 0, 10).data(CLIENT, 10, 0, "real").finish();
    heard.expect("1>real");
  }

  @Test
  void startsMidConnectionAtTheLowestByte() {
    wire.data(SERVER, 103, 7, "def").data(SERVER, 100, 7, "abc").ack(CLIENT, 7, 106);
    heard.expect("1<abc 1<def");
    assertFalse(heard.flows.get(0).startSeen(SERVER));
    wire.data(SERVER, 98, 7, "yzabc");
    assertEquals("2 bytes outside their stream", wire.finish());
  }

  @Test
  void showsAGapOnceThePeerHasAcknowledgedPastIt() {
    wire.handshake()
        .data(CLIENT, 0, 0, "ab")
        .data(CLIENT, 5, 0, "fg")
        .ack(SERVER, 0, 2)
        .idle(60_000);
    heard.expect("1>ab");
    wire.ack(SERVER, 0, 7);
    heard.expect("1>ab 1>[3] 1>fg");
  }

  @Test
  void showsAMissedRequestBeforeItsReply() {
    wire.handshake().data(SERVER, 0, 4, "reply").idle(1000);
    heard.expect("1>[4] 1<reply");
  }

  @Test
  void waitsForARequestCapturedAfterItsReply() {
    wire.handshake().data(SERVER, 0, 4, "reply").data(CLIENT, 0, 0, "as").data(CLIENT, 2, 0, "ks");
    heard.expect("1>as 1>ks 1<reply");
  }

  @Test
  void doesNotTakeAMissedFinForAByte() {
    wire.handshake().data(CLIENT, 0, 0, "ab").send(SERVER, FIN | ACK, 0, 3, "").ack(CLIENT, 3, 1);
    assertEquals("", wire.finish());
    heard.expect("1>ab 1<$");
  }

  @Test
  void followsOneSideAlone() {
    wire.send(CLIENT, SYN, -1, 0, "").data(CLIENT, 0, 0, "ab").data(CLIENT, 4, 900, "ef");
    heard.expect("1>ab");
    wire.idle(11_000);
    heard.expect("1>ab 1>[2] 1>ef");
  }

  @Test
  void showsCutBytesAsAGap() {
    wire.handshake().cut(2).data(CLIENT, 4, 0, "efgh").cut(3).data(CLIENT, 0, 0, "abcd");
    wire.cut(1).datagram(CLIENT, "xy");
    heard.expect("1>a 1>[3] 1>ef 1>[2] 2>x 2>[1]");
  }

  @Test
  void goesOnAfterAHalfClose() {
    wire.handshake().send(CLIENT, FIN | ACK, 0, 0, "ask").send(SERVER, FIN | ACK, 0, 4, "answer");
    heard.expect("1>ask 1>$ 1<answer 1<$");
    assertEquals(CLIENT, heard.flows.get(0).closedBy());
  }

  @Test
  void waitsForAHoleThatBothFinsHavePassed() {
    wire.handshake().send(CLIENT, FIN | ACK, 0, 0, "").send(SERVER, FIN | ACK, 2, 1, "");
    wire.after(3000).data(SERVER, 0, 1, "ab");
    heard.expect("1>$ 1<ab 1<$");
  }

  @Test
  void startsAnotherFlowOnTheSamePorts() {
    wire.handshake()
        .data(CLIENT, 0, 0, "one")
        .numbers(70_000, 9)
        .handshake()
        .data(CLIENT, 0, 0, "two");
    wire.send(SERVER, RST, 0, 0, "not data").handshake().data(CLIENT, 0, 0, "three");
    heard.expect("1>one 2>two 3>three");
    assertEquals(Ending.REUSED, heard.flows.get(0).ending());
  }

  @Test
  void losesNoBytesToAStraySyn() {
    wire.handshake().data(CLIENT, 0, 0, "ab").send(CLIENT, SYN, 500_000_000, 0, "");
    wire.ack(SERVER, 0, 2).data(CLIENT, 2, 0, "cd").finish();
    heard.expect("1>ab 3>cd");
  }

  @Test
  void ignoresAResetOutOfTheWindow() {
    wire.handshake().data(CLIENT, 0, 0, "a").send(SERVER, RST, 900_000_000, 0, "");
    assertEquals(State.ESTABLISHED, heard.flows.get(0).state());
  }

  @Test
  void givesEveryDatagram() {
    wire.datagram(CLIENT, "a").datagram(CLIENT, "").datagram(SERVER, "b");
    heard.expect("1>a 1> 1<b");
  }
}
