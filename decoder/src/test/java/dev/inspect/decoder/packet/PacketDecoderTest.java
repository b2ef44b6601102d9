package dev.inspect.decoder.packet;

import static dev.inspect.decoder.packet.Literals.UDP4;
import static dev.inspect.decoder.packet.Literals.UDP6;
import static dev.inspect.decoder.packet.Literals.ethernet;
import static dev.inspect.decoder.packet.Literals.json;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inspect.capture.Frame;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class PacketDecoderTest {
  private static final String TCP4 =
      "0800 45000000 00010000 40060000 0a000001 0a000002 04d21f90 ffffffff 00000001";

  @ParameterizedTest
  @MethodSource("dev.inspect.decoder.packet.Wrappings#all")
  void findsTheInnermostDatagram(Wrappings.Wrapping wrapping) {
    JsonNode record = json(Literals.decode(wrapping.frame()));
    assertEquals(
        "udp 1234 8080 good hi ",
        Stream.of("proto", "sport", "dport", "checksum", "payload_text", "notes")
            .map(
                key ->
                    record.path(key).asText(record.has(key) ? "?" : "")
                        + (record.path(key).isArray() ? record.get(key) : ""))
            .collect(Collectors.joining(" ")));
    assertEquals(wrapping.value(), record.at(wrapping.pointer()).toString());
  }

  @ParameterizedTest
  @MethodSource("dev.inspect.decoder.packet.Wrappings#all")
  void aSnapshotEndingAnywhereIsNotedAndIsNoDamage(Wrappings.Wrapping wrapping) {
    Frame whole = wrapping.frame();
    Packet packet = Literals.decode(whole);
    for (int captured = 0; captured < packet.payloadOffset() + packet.payloadLength(); captured++) {
      Frame cut = new Frame();
      cut.set(whole.link(), 0, Arrays.copyOf(whole.data(), captured), 0, captured, whole.length());
      assertEquals(
          "[\"" + Note.CUT.text() + "\"]",
          json(Literals.decode(cut)).path("notes").toString(),
          "at " + captured);
    }
  }

  @ParameterizedTest
  @CsvSource({"5f0c, GOOD", "5f0d, BAD", "0000, ABSENT", "141e, OFFLOADED", "1414, OFFLOADED"})
  void judgesChecksums(String field, Checksum verdict) {
    Packet packet = ethernet("0800" + UDP4.replace("5f0c", field));
    assertEquals(verdict, packet.checksum());
    assertEquals(verdict == Checksum.BAD, packet.hasBadChecksum());
  }

  @Test
  void aRoutedDatagramsChecksumCoversItsFinalDestination() {
    String hop = "fd000000000000000000000000000009";
    String last = "fd000000000000000000000000000002";
    String routed =
        "86dd 60000000 00222b40 fd000000000000000000000000000001"
            + hop
            + "11020001 00000000"
            + last;
    assertEquals(Checksum.GOOD, ethernet(routed + "04d21f90 000a790a 6869").checksum());
    String source = "0800 47000026 00010000 40110000 0a000001 0a000009 01 830704 0a000002";
    assertEquals(Checksum.GOOD, ethernet(source + "04d21f90 000a5f0c 6869").checksum());
  }

  @Test
  void readsTcpOptionsAndAnOffloadedLengthOfZero() {
    JsonNode record =
        json(
            ethernet(
                TCP4
                    + "b012 1000 00000000 020405b4 0402 080a0000000100000002 01030307 02040001 6869"));
    assertEquals(
        "{'flags':['SYN','ACK'],'seq':4294967295,'ack':1,'window':4096,'options':{'mss':1460,'sack_permitted':true,"
            + "'ts_value':1,'ts_echo':2,'window_scale':7,'other':[{'kind':2,'data':'0001'}]}}",
        record.get("tcp").toString().replace('"', '\''));
    assertEquals("hi", record.get("payload_text").asText());
  }

  @Test
  void anErrorQuotesItsPacketThoughOnlyEightBytesOfTcpAreThere() {
    String quote = "4500003c 00010000 40060000 0a000001 0a000002 04d21f90 00000001";
    JsonNode record =
        json(
            ethernet(
                "0800 45000038 00010000 40010000 0a000009 0a000001 03040000 00000578" + quote));
    assertEquals("icmp", record.get("proto").asText());
    assertEquals(1400, record.at("/icmp/mtu").asInt());
    assertEquals(8080, record.at("/quoted/dport").asInt());
    assertFalse(
        record.has("dport") || record.has("notes") || record.get("quoted").has("notes"),
        record.toString());
  }

  @Test
  void namesDamage() {
    assertTrue(ethernet("0800 4500").has(Note.SHORT_HEADER));
    assertTrue(ethernet("0800" + UDP4.replace("4500", "4100")).has(Note.BAD_HEADER));
    assertTrue(ethernet("0800" + UDP6).has(Note.BAD_HEADER));
    assertTrue(ethernet("0800" + UDP4.replace("000a5f", "00ff5f")).has(Note.BAD_LENGTH));
    assertTrue(ethernet("0800" + UDP4.replace("40110000", "40111234")).has(Note.BAD_IP_CHECKSUM));
    assertTrue(ethernet("86dd" + UDP6.replace("790a", "0000")).has(Note.NO_CHECKSUM));
    assertTrue(ethernet(TCP4 + "6010 1000 00000000 02090000").has(Note.BAD_OPTION));
    assertTrue(ethernet("8100 0001".repeat(100) + "0800" + UDP4).has(Note.TOO_DEEP));
    assertTrue(
        ethernet("0800" + "45000000 00010000 40040000 c0a80001 c0a80002".repeat(9) + UDP4)
            .has(Note.TOO_DEEP));
  }

  @Test
  void anUnknownProtocolKeepsItsNumberAndBytes() {
    List<Packet> packets =
        List.of(
            Literals.decode(Literals.frame(147, 0, Literals.hex("ff01"))),
            ethernet("88b5 ff01"),
            ethernet("0800 45000016 00010000 40fd0000 0a000001 0a000002 ff01 0000"));
    assertEquals(
        List.of("link-147", "ether-0x88b5", "ip-253"),
        packets.stream().map(Packet::proto).toList());
    packets.forEach(packet -> assertEquals("ff01", json(packet).get("payload_hex").asText()));
  }

  @ParameterizedTest
  @CsvSource({
    "0841, wlan-protected",
    "4801, wlan-null",
    "0805, wlan-fragment",
    "8000, wlan-management",
    "d400, wlan-control"
  })
  void aWifiFrameWithNoPacketToReadIsNamed(String control, String proto) {
    Packet packet = decode(105, control + Wrappings.WLAN + Wrappings.SNAP + UDP4);
    assertEquals(proto, packet.proto());
    assertEquals(Packet.Kind.OTHER, packet.kind());
  }

  @Test
  void anAggregateGivesItsFirstPacketAndSaysSo() {
    String subframe = Literals.MACS + "0026" + Wrappings.SNAP + UDP4;
    Packet packet = decode(105, "8802" + Wrappings.WLAN + "8000" + subframe + subframe);
    assertEquals("hi", json(packet).get("payload_text").asText());
    assertTrue(packet.has(Note.AGGREGATE));
  }

  @Test
  void aFrameCheckSequenceIsNoPayloadAndAFailedOneEndsDecoding() {
    String frame = "0801" + Wrappings.WLAN + "aaaa03 000000 88b5 ff01 aabbccdd";
    assertEquals(2, decode(127, "00000900 02000000 10" + frame).payloadLength());
    Packet damaged = decode(127, "00000900 02000000 50" + frame);
    assertTrue(damaged.has(Note.BAD_FCS));
    assertEquals("wlan", damaged.proto());
  }

  @Test
  void aPacketThatOnlyLooksTaggedOnAnyIsNot() {
    // Its length is the EtherType of IPv4, and its id starts like a header.
    String packet = "45000800 45000000 40110000 0a000001 0a000002 04d21f90 07ec0000";
    String cooked = "0800 0000 00000003 0001 00 06 0200000000010000";
    assertEquals(2020, decode(276, cooked + packet + "00".repeat(2020)).payloadLength());
  }

  @Test
  void anInnerTagThatAnyShowsOneWayOnlyDoesNotSplitAFlow() {
    String tagged = "0001 0006 0200000000010000 88a8 0064 0800";
    assertEquals(
        decode(113, "0004" + tagged + UDP4).scope(),
        decode(113, "0000" + tagged + "000a 8100 000b 0800" + UDP4).scope());
  }

  @Test
  void anotherUseOfApplesLinkTypeIsNotDamage() {
    Packet packet = decode(149, "68".repeat(200));
    assertEquals("link-149", packet.proto());
    assertFalse(packet.hasNotes());
  }

  private static Packet decode(int linkType, String bytes) {
    return Literals.decode(Literals.frame(linkType, 0, Literals.hex(bytes)));
  }

  @ParameterizedTest
  @ValueSource(ints = {2152, 4754, 4789, 6081})
  void otherDataOnATunnelsPortStaysUdp(int port) {
    Packet packet =
        ethernet(
            "0800 45000000 00010000 40110000 0a000001 0a000002 04d2%04x 00260000".formatted(port)
                + "68".repeat(30));
    assertEquals(0, packet.tunnels());
    assertEquals(30, packet.payloadLength());
  }
}
