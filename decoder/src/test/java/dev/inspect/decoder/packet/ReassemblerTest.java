package dev.inspect.decoder.packet;

import static dev.inspect.decoder.packet.Literals.datagram;
import static dev.inspect.decoder.packet.Literals.fragment;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.capture.Frame;
import dev.inspect.capture.Link;
import dev.inspect.capture.Summary;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReassemblerTest {
  private static final byte[] WHOLE = datagram(8080, "0123456789abcdef".getBytes(UTF_8));

  private final PacketDecoder decoder = new PacketDecoder();

  private static Packet offer(PacketDecoder decoder, int linkType, long seconds, byte[] bytes) {
    Packet packet = new Packet();
    decoder.decode(Literals.frame(linkType, seconds * 1_000_000_000, bytes), packet);
    return packet;
  }

  private Packet offer(byte[] bytes) {
    return offer(decoder, Link.RAW, 0, bytes);
  }

  private String summary() {
    Summary summary = new Summary();
    decoder.summarize(summary);
    return summary.toString();
  }

  @Property(seed = "3", tries = 300)
  void fragmentsInAnyOrderGiveTheDatagram(@ForAll long seed, @ForAll boolean six) {
    Random random = new Random(seed);
    byte[] payload = new byte[100 + random.nextInt(65_000)];
    random.nextBytes(payload);
    byte[] whole = datagram(8080, payload);
    List<byte[]> pieces = new ArrayList<>();
    for (int from = 0, to; from < whole.length; from = to) {
      to = Math.min(whole.length, from + 8 * (1 + random.nextInt(whole.length / 24)));
      pieces.add(fragment(six, 7, whole, from, to));
    }
    Collections.shuffle(pieces, random);
    byte[] last = pieces.remove(0);
    pieces.add(pieces.get(0));
    PacketDecoder fresh = new PacketDecoder();
    pieces.forEach(piece -> assertEquals("fragment", offer(fresh, Link.RAW, 0, piece).proto()));
    Packet packet = offer(fresh, Link.RAW, 0, last);
    assertArrayEquals(payload, packet.payload());
    assertEquals(8080, packet.endpoints().destinationPort());
    assertTrue(packet.has(Note.FRAGMENT_OVERLAP) && !packet.has(Note.FRAGMENT_CONFLICT));
  }

  @Test
  void theFirstBytesWinAConflict() {
    assertFalse(Literals.json(offer(fragment(false, 1, WHOLE, 0, 16))).has("dport"));
    Packet packet =
        offer(fragment(false, 1, datagram(8080, "XXXXXXXX89abcdef".getBytes(UTF_8)), 8, 24));
    assertEquals("0123456789abcdef", new String(packet.payload(), UTF_8));
    assertTrue(packet.has(Note.FRAGMENT_CONFLICT));
  }

  @Test
  void otherIdsAndVlansAreOtherDatagrams() {
    offer(decoder, Link.ETHERNET, 0, tagged(1, fragment(false, 1, WHOLE, 0, 16)));
    assertEquals(
        "fragment",
        offer(decoder, Link.ETHERNET, 0, tagged(2, fragment(false, 1, WHOLE, 16, 24))).proto());
    assertEquals(
        "fragment",
        offer(decoder, Link.ETHERNET, 0, tagged(1, fragment(false, 2, WHOLE, 16, 24))).proto());
    assertEquals(
        "udp",
        offer(decoder, Link.ETHERNET, 0, tagged(1, fragment(false, 1, WHOLE, 16, 24))).proto());
    assertEquals("2 fragmented datagrams never completed", summary());
  }

  private static byte[] tagged(int vlan, byte[] ip) {
    return Literals.hex(
        Literals.MACS + "8100 %04x 0800".formatted(vlan) + HexFormat.of().formatHex(ip));
  }

  @ParameterizedTest
  @CsvSource({"false, 30, udp", "false, 31, fragment", "true, 60, udp", "true, 61, fragment"})
  void aDatagramTimesOutByCaptureTime(boolean six, long seconds, String proto) {
    offer(fragment(six, 1, WHOLE, 0, 16));
    assertEquals(proto, offer(decoder, Link.RAW, seconds, fragment(six, 1, WHOLE, 16, 24)).proto());
  }

  @Test
  void theOldestDatagramsGoAtTheMemoryLimit() {
    byte[] large = datagram(8080, new byte[60_000]);
    for (int id = 0; id < 1000; id++) {
      offer(fragment(false, id, large, 60_000, large.length));
    }
    assertEquals("udp", offer(fragment(false, 999, large, 0, 60_000)).proto());
    assertEquals("fragment", offer(fragment(false, 0, large, 0, 60_000)).proto());
    assertTrue(
        summary().matches(".* 7\\d\\d fragmented datagrams given up at the memory limit"),
        summary());
  }

  @Test
  void aCutFragmentGivesACutDatagramAndInventsNothing() {
    Frame cut = new Frame();
    cut.set(new Link(Link.RAW, null), 0, fragment(false, 1, WHOLE, 0, 16), 0, 30, 36);
    decoder.decode(cut, new Packet());
    Packet packet = offer(fragment(false, 1, WHOLE, 16, 24));
    assertEquals("01", new String(packet.payload(), UTF_8));
    assertEquals(14, packet.payloadMissing());
    assertTrue(packet.has(Note.CUT));
  }
}
