package dev.inspect.decoder.select;

import static dev.inspect.decoder.packet.Literals.ethernet;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.inspect.capture.Frame;
import dev.inspect.capture.live.Bpf;
import dev.inspect.capture.live.Libpcap;
import dev.inspect.decoder.packet.Literals;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.Wrappings;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SelectionTest {
  private static Selection udp(String ports, String... hosts) {
    return new Selection(
        Ports.parse(ports), Ports.NONE, Stream.of(hosts).map(Network::parse).toList(), 0);
  }

  private static boolean kernelPasses(Selection selection, Frame frame) throws IOException {
    assumeTrue(Libpcap.available(), "scripts/test installs libpcap");
    String prefilter = selection.prefilter(frame.link().type());
    try (Bpf bpf = Bpf.compile(prefilter, frame.link())) {
      return bpf.test(frame);
    }
  }

  @ParameterizedTest
  @MethodSource("dev.inspect.decoder.packet.Wrappings#all")
  void portsAndHostsMatchThroughEveryWrappingAndThePrefilterAgrees(Wrappings.Wrapping wrapping)
      throws IOException {
    Packet packet = Literals.decode(wrapping.frame());
    for (Selection selection :
        List.of(
            udp("8080"),
            udp("1200-1300"),
            udp("any"),
            udp("1,3,5,7,9,11,13,15,8080"),
            udp("8080", "10.0.0.3/30", "fd00::2"))) {
      assertTrue(selection.test(packet));
      assertTrue(kernelPasses(selection, wrapping.frame()));
    }
    assertFalse(udp("8081").test(packet));
    assertFalse(udp("8080", "10.0.0.4/30", "fd00::3").test(packet));
    assertFalse(new Selection(Ports.NONE, Ports.parse("any"), List.of(), 0).test(packet));
  }

  @Test
  void anErrorMatchesByWhatItQuotesAndTheKernelDropsTheRest() throws IOException {
    List<Packet> packets =
        List.of(
            ethernet("0800" + Literals.UDP4),
            ethernet("86dd" + Literals.UDP6),
            ethernet(
                "0800 4500003a 00010000 40010000 0a000009 0a000001 03030000 00000000"
                    + Literals.UDP4),
            ethernet(
                "86dd 60000000 003a3a40"
                    + Literals.ADDRESSES6
                    + "01040000 00000000"
                    + Literals.UDP6));
    for (Packet packet : packets) {
      Selection wanted = udp("8080", "10.0.0.2", "fd00::2");
      assertTrue(wanted.test(packet) && kernelPasses(wanted, packet.frame()));
      assertFalse(udp("8081").test(packet) || kernelPasses(udp("8081"), packet.frame()));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "65536", "-1", "80-", "90-80", "http", "80,,81", "8 0"})
  void refusesBadPorts(String text) {
    assertThrows(IllegalArgumentException.class, () -> Ports.parse(text));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "localhost",
        "10.0.0",
        "10.0.0.256",
        "10.0.0.1.",
        "10..0.1",
        "10.0.0.0001",
        "",
        "[",
        "]",
        "[%",
        "10.0.0.0/33",
        "::1/129",
        "::g",
        "1::2::3",
        "10.0.0.0/"
      })
  void refusesBadHosts(String text) {
    assertThrows(IllegalArgumentException.class, () -> Network.parse(text));
  }
}
