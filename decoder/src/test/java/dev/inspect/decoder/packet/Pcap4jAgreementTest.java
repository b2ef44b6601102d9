package dev.inspect.decoder.packet;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inspect.capture.Link;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.pcap4j.packet.EthernetPacket;
import org.pcap4j.packet.IpPacket;
import org.pcap4j.packet.IpV4Packet;
import org.pcap4j.packet.IpV4Rfc791Tos;
import org.pcap4j.packet.IpV6Packet;
import org.pcap4j.packet.IpV6SimpleFlowLabel;
import org.pcap4j.packet.IpV6SimpleTrafficClass;
import org.pcap4j.packet.TcpMaximumSegmentSizeOption;
import org.pcap4j.packet.TcpPacket;
import org.pcap4j.packet.TransportPacket;
import org.pcap4j.packet.UdpPacket;
import org.pcap4j.packet.UnknownPacket;
import org.pcap4j.packet.namednumber.EtherType;
import org.pcap4j.packet.namednumber.IpNumber;
import org.pcap4j.packet.namednumber.IpVersion;
import org.pcap4j.packet.namednumber.TcpPort;
import org.pcap4j.packet.namednumber.UdpPort;
import org.pcap4j.util.MacAddress;

/** pcap4j builds random packets, with its own lengths and checksums; we must read what it holds. */
class Pcap4jAgreementTest {
  @Property(seed = "2", tries = 1000)
  void fieldsAgree(
      @ForAll long seed, @ForAll boolean six, @ForAll boolean tcp, @ForAll byte[] payload)
      throws IOException {
    Random random = new Random(seed);
    InetAddress source = address(random, six);
    InetAddress destination = address(random, six);
    var transport = tcp ? tcp(random, source, destination) : udp(random, source, destination);
    transport.payloadBuilder(new UnknownPacket.Builder().rawData(payload));
    IpNumber protocol = tcp ? IpNumber.TCP : IpNumber.UDP;
    var ip =
        six
            ? ipv6(random, source, destination, protocol)
            : ipv4(random, source, destination, protocol);
    EthernetPacket theirs =
        new EthernetPacket.Builder()
            .srcAddr(MacAddress.getByAddress(bytes(random, 6)))
            .dstAddr(MacAddress.getByAddress(bytes(random, 6)))
            .type(six ? EtherType.IPV6 : EtherType.IPV4)
            .payloadBuilder(ip.payloadBuilder(transport))
            .paddingAtBuild(true)
            .build();

    Packet packet = Literals.decode(Literals.frame(Link.ETHERNET, 0, theirs.getRawData()));
    JsonNode ours = Literals.json(packet);
    assertFalse(packet.hasNotes(), ours.toString());
    assertArrayEquals(payload, packet.payload());
    assertEquals("good", ours.get("checksum").asText());
    assertEquals(theirs.getHeader().getSrcAddr().toString(), ours.at("/eth/src").asText());
    assertEquals(theirs.getHeader().getDstAddr().toString(), ours.at("/eth/dst").asText());
    assertEquals(
        theirs.get(IpPacket.class).getHeader().getSrcAddr(),
        InetAddress.getByName(ours.get("src").asText()));
    assertEquals(
        theirs.get(IpPacket.class).getHeader().getDstAddr(),
        InetAddress.getByName(ours.get("dst").asText()));
    assertEquals(
        theirs.get(TransportPacket.class).getHeader().getSrcPort().valueAsInt(),
        ours.get("sport").asInt());
    assertEquals(
        theirs.get(TransportPacket.class).getHeader().getDstPort().valueAsInt(),
        ours.get("dport").asInt());
    if (six) {
      var header = theirs.get(IpV6Packet.class).getHeader();
      assertEquals(header.getHopLimitAsInt(), ours.at("/ip/ttl").asInt());
      assertEquals(header.getTrafficClass().value() & 0xff, ours.at("/ip/traffic_class").asInt());
      assertEquals(header.getFlowLabel().value(), ours.at("/ip/flow_label").asInt());
      assertEquals(header.getPayloadLengthAsInt(), ours.at("/ip/payload_length").asInt());
    } else {
      var header = theirs.get(IpV4Packet.class).getHeader();
      assertEquals(header.getTtlAsInt(), ours.at("/ip/ttl").asInt());
      assertEquals(header.getTos().value() & 0xff, ours.at("/ip/traffic_class").asInt());
      assertEquals(header.getIdentificationAsInt(), ours.at("/ip/id").asInt());
      assertEquals(header.getDontFragmentFlag(), ours.at("/ip/dont_fragment").asBoolean());
    }
    if (tcp) {
      var header = theirs.get(TcpPacket.class).getHeader();
      assertEquals(header.getSequenceNumberAsLong(), ours.at("/tcp/seq").asLong());
      assertEquals(header.getAcknowledgmentNumberAsLong(), ours.at("/tcp/ack").asLong());
      assertEquals(header.getWindowAsInt(), ours.at("/tcp/window").asInt());
      String flags = ours.at("/tcp/flags").toString();
      assertEquals(
          List.of(
              header.getSyn(), header.getAck(), header.getFin(), header.getRst(), header.getPsh()),
          Stream.of("SYN", "ACK", "FIN", "RST", "PSH").map(flags::contains).toList());
      assertEquals(
          ((TcpMaximumSegmentSizeOption) header.getOptions().get(0)).getMaxSegSizeAsInt(),
          ours.at("/tcp/options/mss").asInt());
    }
  }

  private static byte[] bytes(Random random, int count) {
    byte[] bytes = new byte[count];
    random.nextBytes(bytes);
    return bytes;
  }

  /** Half of the groups are zero, to try every place of "::". */
  private static InetAddress address(Random random, boolean six) throws IOException {
    byte[] bytes = bytes(random, six ? 16 : 4);
    for (int i = 0; i < bytes.length; i += 2) {
      if (random.nextBoolean()) {
        Arrays.fill(bytes, i, i + 2, (byte) 0);
      }
    }
    return InetAddress.getByAddress(bytes);
  }

  private static org.pcap4j.packet.Packet.Builder udp(
      Random random, InetAddress source, InetAddress destination) {
    return new UdpPacket.Builder()
        .srcAddr(source)
        .dstAddr(destination)
        .srcPort(UdpPort.getInstance((short) random.nextInt()))
        .dstPort(UdpPort.getInstance((short) (10_000 + random.nextInt(55_000))))
        .correctLengthAtBuild(true)
        .correctChecksumAtBuild(true);
  }

  private static org.pcap4j.packet.Packet.Builder tcp(
      Random random, InetAddress source, InetAddress destination) {
    var mss =
        new TcpMaximumSegmentSizeOption.Builder()
            .maxSegSize((short) random.nextInt())
            .correctLengthAtBuild(true);
    return new TcpPacket.Builder()
        .srcAddr(source)
        .dstAddr(destination)
        .srcPort(TcpPort.getInstance((short) random.nextInt()))
        .dstPort(TcpPort.getInstance((short) random.nextInt()))
        .sequenceNumber(random.nextInt())
        .acknowledgmentNumber(random.nextInt())
        .window((short) random.nextInt())
        .syn(random.nextBoolean())
        .ack(random.nextBoolean())
        .fin(random.nextBoolean())
        .rst(random.nextBoolean())
        .psh(random.nextBoolean())
        .options(List.of(mss.build()))
        .paddingAtBuild(true)
        .correctLengthAtBuild(true)
        .correctChecksumAtBuild(true);
  }

  private static org.pcap4j.packet.Packet.Builder ipv4(
      Random random, InetAddress source, InetAddress destination, IpNumber protocol) {
    return new IpV4Packet.Builder()
        .version(IpVersion.IPV4)
        .srcAddr((Inet4Address) source)
        .dstAddr((Inet4Address) destination)
        .tos(IpV4Rfc791Tos.newInstance((byte) random.nextInt()))
        .ttl((byte) random.nextInt())
        .identification((short) random.nextInt())
        .dontFragmentFlag(random.nextBoolean())
        .protocol(protocol)
        .correctLengthAtBuild(true)
        .correctChecksumAtBuild(true);
  }

  private static org.pcap4j.packet.Packet.Builder ipv6(
      Random random, InetAddress source, InetAddress destination, IpNumber protocol) {
    return new IpV6Packet.Builder()
        .version(IpVersion.IPV6)
        .srcAddr((Inet6Address) source)
        .dstAddr((Inet6Address) destination)
        .trafficClass(IpV6SimpleTrafficClass.newInstance((byte) random.nextInt()))
        .flowLabel(IpV6SimpleFlowLabel.newInstance(random.nextInt(1 << 20)))
        .hopLimit((byte) random.nextInt())
        .nextHeader(protocol)
        .correctLengthAtBuild(true);
  }
}
