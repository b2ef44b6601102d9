package dev.inspect.decoder.packet;

import static dev.inspect.decoder.packet.Crossings.end;
import static dev.inspect.decoder.packet.Crossings.numbered;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.capture.IpPackets;
import dev.inspect.capture.Link;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DuplicateDetectorTest {
  private static final byte[] BYTES = new byte[8000];

  static {
    new Random(1).nextBytes(BYTES);
  }

  private final DuplicateDetector detector = new DuplicateDetector(true);
  private InetSocketAddress client = end("10.0.0.1", 40_000);
  private InetSocketAddress server = end("10.0.0.2", 80);

  private void useIpv6(boolean six) {
    if (six) {
      client = end("fd00::1", 40_000);
      server = end("fd00::2", 80);
    }
  }

  private byte[] udp(int id, int from, int to) {
    return numbered(id, IpPackets.udp(client, server, ByteBuffer.wrap(BYTES, from, to - from)));
  }

  private byte[] tcp(int id, int from, int to) {
    // The sequence numbers wrap.
    ByteBuffer payload = ByteBuffer.wrap(BYTES, from, to - from);
    return numbered(id, IpPackets.tcp(client, server, from - 1500, 7, Packet.ACK, payload));
  }

  /** A letter for each packet: N if it is new, and d for a duplicate. */
  private String verdicts(Packet... packets) {
    StringBuilder letters = new StringBuilder();
    for (Packet packet : packets) {
      letters.append(detector.mark(packet) ? 'd' : 'N');
    }
    return letters.toString();
  }

  @ParameterizedTest
  @CsvSource({"1, false", "1, true", "113, false", "113, true", "276, false", "276, true"})
  void aResendCountsAndItsCopiesDoNot(int linkType, boolean six) {
    useIpv6(six);
    Crossings host = new Crossings(linkType);
    for (int id = 1; id <= 12; id++) {
      byte[] packet =
          switch ((id - 1) / 3) {
            case 0 -> udp(id, 0, 50);
            case 1 -> tcp(id, 0, 50);
            case 2 -> tcp(id, 50, 50);
            default -> numbered(id, IpPackets.portUnreachable(udp(1, 0, 50)));
          };
      byte[] routed = packet.clone();
      routed[six ? 7 : 8]--;
      assertEquals(
          "Ndd",
          verdicts(host.in(2, packet), host.in(3, packet), host.out(4, routed)),
          "packet " + id);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {Link.ETHERNET, Link.LINUX_SLL, Link.LINUX_SLL2})
  void equalDatagramsOnOneInterfaceAllCount(int linkType) {
    useIpv6(true);
    Crossings host = new Crossings(linkType);
    byte[] same = udp(0, 0, 50);
    assertEquals("NNN", verdicts(host.in(1, same), host.in(1, same), host.in(1, same)));
    host.pause(2000);
    // The first shows that packets do not come twice here.
    assertEquals(
        "NNNN",
        verdicts(host.in(2, udp(0, 9, 20)), host.in(2, same), host.in(2, same), host.in(2, same)));
  }

  @Test
  void aPacketIsForgottenAfterASecond() {
    Crossings host = new Crossings(Link.LINUX_SLL2);
    assertEquals("N", verdicts(host.in(2, udp(1, 0, 9))));
    host.pause(900);
    assertEquals("d", verdicts(host.out(3, udp(1, 0, 9))));
    host.pause(200);
    assertEquals("N", verdicts(host.out(4, udp(1, 0, 9))));
  }

  @Test
  void segmentsThatTakeDifferentInterfacesAllCount() {
    Crossings host = new Crossings(Link.LINUX_SLL2);
    assertEquals(
        "NNN",
        verdicts(
            host.in(2, tcp(1, 0, 10)), host.in(2, tcp(3, 20, 30)), host.in(3, tcp(2, 10, 20))));
  }

  @Property(tries = 100, seed = "13")
  void bytesCountOnceHoweverTheyAreCutOrMerged(
      @ForAll @Size(min = 1, max = 8) List<@IntRange(min = 1, max = 1000) Integer> sizes,
      @ForAll boolean merged,
      @ForAll boolean six) {
    useIpv6(six);
    DuplicateDetector fresh = new DuplicateDetector(true);
    Crossings host = new Crossings(Link.LINUX_SLL2);
    byte[] whole = tcp(1, 0, sizes.stream().mapToInt(size -> size).sum());
    if (!merged) {
      assertFalse(fresh.test(host.in(2, whole)));
    }
    int at = 0;
    for (int i = 0; i < sizes.size(); at += sizes.get(i++)) {
      byte[] piece = tcp(1 + i, at, at + sizes.get(i));
      assertEquals(!merged, fresh.test(merged ? host.in(2, piece) : host.out(3, piece)));
    }
    assertTrue(fresh.test(host.out(4, whole)));
    assertFalse(fresh.test(host.in(2, tcp(99, 0, sizes.get(0)))), "a retransmission");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aBatchOfDatagramsCountsOnceWhetherCutOrMerged(boolean six) {
    useIpv6(six);
    Crossings host = new Crossings(Link.LINUX_SLL2);
    assertEquals(
        "NdddN",
        verdicts(
            host.in(2, udp(1, 0, 210)),
            host.out(3, udp(1, 0, 100)),
            host.out(3, udp(2, 100, 200)),
            host.out(3, udp(3, 200, 210)),
            host.out(3, udp(4, 210, 220))));
    assertEquals(
        "NNd",
        verdicts(
            host.in(2, udp(5, 300, 400)),
            host.in(2, udp(6, 400, 500)),
            host.out(3, udp(5, 300, 500))));
  }

  @ParameterizedTest
  @CsvSource({"1, false", "113, false", "113, true", "276, false", "276, true"})
  void eachCopyOfAFragmentedDatagramIsWholeAndOneCounts(int linkType, boolean six) {
    Crossings host = new Crossings(linkType);
    byte[] whole = Literals.datagram(8080, Arrays.copyOf(BYTES, 40));
    byte[] first = Literals.fragment(six, 5, whole, 0, 24);
    byte[] last = Literals.fragment(six, 5, whole, 24, 48);
    Packet[] packets = {host.in(2, first), host.in(3, first), host.in(2, last), host.in(3, last)};
    assertEquals("NdNd", verdicts(packets));
    for (Packet packet : List.of(packets[2], packets[3])) {
      assertEquals(List.of(40, 2), List.of(packet.payloadLength(), packet.fragments()));
      assertFalse(packet.has(Note.FRAGMENT_OVERLAP));
    }
    // A router cuts it smaller, and a firewall joins it.
    assertEquals(
        "ddd",
        verdicts(
            host.out(4, Literals.fragment(six, 5, whole, 0, 16)),
            host.out(4, Literals.fragment(six, 5, whole, 16, 48)),
            host.out(5, Literals.fragment(six, 5, whole, 0, 48))));
  }

  @ParameterizedTest
  @ValueSource(ints = {Link.ETHERNET, Link.LINUX_SLL, Link.LINUX_SLL2})
  void natBetweenAPortAndItsBridgeCountsWhereThePacketLeaves(int linkType) {
    Crossings host = new Crossings(linkType);
    byte[] asked = tcp(1, 0, 50);
    server = end("10.0.0.3", 8080);
    assertEquals(
        "NdN", verdicts(host.in(2, asked), host.in(3, tcp(1, 0, 50)), host.out(4, tcp(1, 0, 50))));
  }

  @Test
  void oneDatagramSentToTwoHostsCountsTwice() {
    useIpv6(true);
    Crossings host = new Crossings(Link.LINUX_SLL2);
    byte[] first = udp(0, 0, 50);
    server = end("fd00::3", 80);
    byte[] second = udp(0, 0, 50);
    assertEquals(
        "NdNd",
        verdicts(host.in(2, first), host.in(3, first), host.in(2, second), host.in(3, second)));
  }

  @Test
  void aSecondInterfaceIsNoticedHoweverLate() {
    Crossings host = new Crossings(Link.ETHERNET);
    Packet filler = host.in(2, udp(1, 0, 9));
    for (int i = 0; i < DuplicateDetector.TRIAL; i++) {
      detector.test(filler);
    }
    assertEquals(
        "NNd",
        verdicts(host.in(3, udp(2, 0, 9)), host.in(2, udp(3, 0, 9)), host.in(3, udp(3, 0, 9))));
  }

  @Test
  void aRadiosRetryIsADuplicateOnlyOfWhatWasCaptured() {
    String rest = Wrappings.WLAN + Wrappings.SNAP + Literals.UDP4;
    Packet plain = Literals.decode(Literals.frame(105, 0, Literals.hex("0801" + rest)));
    Packet retry = Literals.decode(Literals.frame(105, 0, Literals.hex("0809" + rest)));
    assertEquals("NdN", verdicts(retry.copy(), retry.copy(), plain));
  }
}
