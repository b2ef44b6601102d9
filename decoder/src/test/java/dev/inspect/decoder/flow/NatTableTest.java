package dev.inspect.decoder.flow;

import static dev.inspect.decoder.packet.Crossings.LOOPBACK;
import static dev.inspect.decoder.packet.Crossings.end;
import static dev.inspect.decoder.packet.Packet.ACK;
import static dev.inspect.decoder.packet.Packet.SYN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import dev.inspect.capture.IpPackets;
import dev.inspect.capture.Link;
import dev.inspect.decoder.packet.Crossings;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NatTableTest {
  private static final InetSocketAddress CLIENT = end("10.0.0.1", 40_000);
  private static final InetSocketAddress PROXY = end("127.0.0.1", 15_001);
  private static final InetSocketAddress SERVICE = end("10.96.0.7", 80);

  private final Heard heard = new Heard();
  private final FlowTracker tracker = new FlowTracker(heard::listener);
  private final Crossings host = new Crossings(Link.LINUX_SLL2);
  private int iface = LOOPBACK;

  private void tcp(
      InetSocketAddress from, InetSocketAddress to, int seq, int ack, int flags, String text) {
    tracker.packet(
        host.in(iface, IpPackets.tcp(from, to, seq, ack, flags, ISO_8859_1.encode(text))));
  }

  private void dns(
      InetSocketAddress from, InetSocketAddress to, int id, boolean response, char name) {
    String message =
        "\0"
            + (char) id
            + (response ? "\201" : "\1")
            + "\0\0\1\0\0\0\0\0\0\1"
            + name
            + "\0\0\1\0\1";
    ByteBuffer bytes = ISO_8859_1.encode(message);
    tracker.packet(host.in(iface, IpPackets.udp(from, to, bytes)));
  }

  @Test
  void aRedirectedConnectionIsOneFlowEachTimeItsPortsAreUsed() throws IOException {
    for (int start : new int[] {1000, 900_000_000}) {
      tcp(CLIENT, PROXY, start, 0, SYN, "");
      tcp(SERVICE, CLIENT, -start, start + 1, SYN | ACK, "");
      tcp(CLIENT, PROXY, start + 1, 1 - start, ACK, "ask");
      tcp(SERVICE, CLIENT, 1 - start, start + 4, ACK, "answer");
    }
    tracker.finish();
    heard.expect("1>ask 1<answer 2>ask 2<answer");
    assertEquals("10.96.0.7:80", heard.flows.get(1).translatedEndpoint(Side.SERVER));
    assertNull(heard.flows.get(1).translatedEndpoint(Side.CLIENT));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void bothNumbersJoinAConnectionWhoseHandshakeWasMissed(boolean serverFirst) throws IOException {
    if (serverFirst) {
      tcp(SERVICE, CLIENT, 5000, 1000, ACK, "");
    }
    tcp(CLIENT, PROXY, 1000, 5000, ACK, "ask");
    tcp(SERVICE, CLIENT, 5000, 1003, ACK, "answer");
    tracker.finish();
    heard.expect("1>ask 1<answer");
  }

  @ParameterizedTest
  @CsvSource({"1, 1001, 40000, 1", "1, 1002, 40000, 2", "1, 1001, 40001, 2", "2, 1001, 40000, 2"})
  void aSynAckMustFitAndBeOnLoopback(int on, int ack, int port, int flows) {
    iface = on;
    tcp(CLIENT, PROXY, 1000, 0, SYN, "");
    tcp(SERVICE, end("10.0.0.1", port), 5000, ack, SYN | ACK, "");
    assertEquals(flows, tracker.flows());
  }

  @ParameterizedTest
  @CsvSource({
    "1, 127.0.0.11, 53, 1, a, 1",
    "1, 10.96.0.7, 5300, 1, a, 1",
    "1, 127.0.0.11, 53, 3, a, 2",
    "1, 127.0.0.11, 53, 1, b, 2",
    "2, 127.0.0.11, 53, 1, a, 2",
    // A server on every address that answers from the wrong one.
    "1, 127.0.0.1, 5300, 1, a, 2",
    "1, 10.0.0.1, 5300, 1, a, 2"
  })
  void aDnsResponseMustRepeatItsQuery(
      int on, String address, int port, int id, char name, int flows) {
    iface = on;
    dns(CLIENT, end("127.0.0.11", 5300), 1, false, 'a');
    dns(CLIENT, end("127.0.0.11", 5300), 2, false, 'b');
    dns(end(address, port), CLIENT, id, true, name);
    dns(end(address, port), CLIENT, id, true, name);
    assertEquals(flows, tracker.flows());
  }

  @Test
  void otherUdpIsNoEvidence() {
    tracker.packet(host.in(iface, IpPackets.udp(CLIENT, PROXY, ISO_8859_1.encode("ping"))));
    tracker.packet(host.in(iface, IpPackets.udp(SERVICE, CLIENT, ISO_8859_1.encode("ping"))));
    assertEquals(2, tracker.flows());
  }
}
