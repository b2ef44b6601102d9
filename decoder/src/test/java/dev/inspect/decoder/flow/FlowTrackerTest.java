package dev.inspect.decoder.flow;

import static dev.inspect.decoder.flow.Side.CLIENT;
import static dev.inspect.decoder.flow.Side.SERVER;
import static dev.inspect.decoder.packet.Packet.ACK;
import static dev.inspect.decoder.packet.Packet.FIN;
import static dev.inspect.decoder.packet.Packet.SYN;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.decoder.text.Units;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FlowTrackerTest {
  private final Heard heard = new Heard();

  private Dialogue wire(int flows, long flowBytes, long totalBytes) {
    FlowLimits limits =
        new FlowLimits(flows, flowBytes, totalBytes, Duration.ofHours(1), Duration.ofMinutes(1));
    return new Dialogue(new FlowTracker(limits, heard::listener, flow -> FlowMonitor.NONE));
  }

  private Dialogue wire() {
    return new Dialogue(new FlowTracker(heard::listener));
  }

  @Test
  void aFloodOfSynsEvictsOnlyItself() {
    Dialogue wire = wire(10, 1000, 1000).handshake().data(CLIENT, 0, 0, "a");
    for (int port = 1; port <= 1000; port++) {
      wire.port(port).send(CLIENT, SYN, -1, 0, "");
    }
    wire.port(40_000).data(CLIENT, 1, 0, "b");
    heard.expect("1>a 1>b");
    assertEquals("991 flows evicted (raise --max-flows)", wire.finish());
  }

  @Test
  void aFlowsBoundTurnsItsHoleIntoAGap() {
    Dialogue wire = wire(10, 1000, 9000).handshake().data(CLIENT, 5, 0, "x".repeat(500));
    heard.expect("");
    wire.data(CLIENT, 505, 0, "x".repeat(500));
    assertEquals("[5]" + "x".repeat(1000), heard.joined("1>"));
    assertTrue(wire.finish().startsWith("1 reassembly buffer overflowed"));
  }

  @Test
  void theTotalBoundTakesFromTheFlowThatHasWaitedLongest() {
    Dialogue wire = wire(10, 1000, 300);
    wire.port(1).handshake().data(CLIENT, 1, 0, "a").port(2).handshake().data(CLIENT, 1, 0, "b");
    wire.port(3).handshake().data(CLIENT, 1, 0, "c");
    heard.expect("1>[1] 1>a");
  }

  @Test
  void flowsIdleOutByCaptureTime() {
    Dialogue wire = wire().datagram(CLIENT, "a").handshake().data(CLIENT, 0, 0, "x");
    wire.after(59_000).datagram(CLIENT, "b").after(61_000).datagram(CLIENT, "c");
    wire.data(CLIENT, 1, 0, "y").after(3_601_000).data(CLIENT, 2, 0, "z").finish();
    heard.expect("1>a 2>x 1>b 3>c 2>y 4>z");
    assertEquals(Ending.IDLE, heard.flows.get(0).ending());
    assertEquals(0, heard.open());
  }

  @Test
  void timeoutsGoOnAfterTheClockIsSetBack() {
    wire()
        .datagram(CLIENT, "a")
        .after(-86_400_000)
        .datagram(CLIENT, "b")
        .after(61_000)
        .datagram(CLIENT, "c");
    heard.expect("1>a 1>b 2>c");
  }

  @Test
  void stragglersOfAClosedConnectionStartNoFlow() {
    Dialogue wire = wire().handshake().send(CLIENT, FIN | ACK, 0, 0, "a");
    wire.send(SERVER, FIN | ACK, 0, 2, "b").idle(2000);
    assertEquals(0, heard.open());
    wire.send(SERVER, FIN | ACK, 0, 2, "b").ack(CLIENT, 2, 2).datagram(CLIENT, "c");
    heard.expect("1>a 1>$ 1<b 1<$ 2>c");
  }

  @Test
  void findsEveryFlowAsTheTableGrows() {
    Dialogue wire = wire();
    for (int i = 0; i < 10_000; i++) {
      wire.port(40_000 + i % 5000).datagram(i < 5000 ? CLIENT : SERVER, "");
    }
    assertEquals(5000, heard.flows.size());
    assertTrue(heard.flows.stream().allMatch(flow -> flow.state() == State.REPLIED));
  }

  @Test
  void theRoundTripRunsFromTheLastSynToTheAck() {
    Dialogue wire = wire().send(CLIENT, SYN, -1, 0, "").after(1000).send(CLIENT, SYN, -1, 0, "");
    wire.after(30).send(SERVER, SYN | ACK, -1, 0, "").after(10).data(CLIENT, 0, 0, "a");
    assertEquals(40_200_000, heard.flows.get(0).rtt());
  }

  @Test
  void unitsKeepThreeDigits() {
    assertEquals(
        List.of("999 B", "1.00 kB", "99.9 kB", "123 MB", "9.22 EB"),
        Stream.of(999L, 1000L, 99_999L, 123_456_789L, Long.MAX_VALUE).map(Units::bytes).toList());
    assertEquals("999 s", Units.duration(999_999_999_999L));
    assertEquals("60 min", Units.duration(3_600_000_000_000L));
  }
}
