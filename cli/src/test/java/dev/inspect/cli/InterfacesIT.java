package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Namespace;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How interfaces are named, and what is known of them. */
class InterfacesIT {
  private static final String LONG_NAME = "enp0s20f0u1u2u3c2i1-upstairs";
  private static final Namespace HOST = new Namespace();
  private static final Namespace PEER = new Namespace();

  @BeforeAll
  static void connect() {
    HOST.connect(PEER, "wire", 1);
    HOST.shell("ip link property add dev wire altname enp1s0 altname " + LONG_NAME).ok();
    HOST.shell("ip route add default dev wire").ok();
  }

  @AfterAll
  static void close() {
    HOST.close();
    PEER.close();
  }

  private static void send(String... addresses) {
    for (String address : addresses) {
      HOST.shell("echo hi | socat -u - UDP4-DATAGRAM:" + address + ":9,broadcast").ok();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"enp1s0", LONG_NAME, "its index"})
  void anAltnameOrAnIndexIsTheSameInterface(String name) {
    String index = HOST.shell("ip -o link show wire | cut -d: -f1").ok().out().strip();
    String given = name.equals("its index") ? index : name;
    Child inspect = HOST.listen("-i", given, "-i", "wire", "-c2", "--fields=dst", "udp port 9");
    send("10.1.0.2", "10.1.0.255");
    assertEquals(List.of("10.1.0.2", "10.1.0.255"), inspect.finish().ok().lines());
  }

  @Test
  void anUnknownNameIsStillRefused() {
    HOST.shell("./inspect -i " + LONG_NAME + "2").failed(1, "no interface is called", "wire");
  }

  @Test
  void ipBroadcastKnowsTheNetmaskLiveAndAgreesWithTcpdumpOnAFile(@TempDir Path folder) {
    String file = folder + "/b.pcap";
    Child wire = HOST.listen("-i", "wire", "-c2", "--fields=dst", "-w", file, "ip broadcast");
    Child any = HOST.listen("-i", "any", "-c1", "--fields=dst", "ip broadcast");
    send("10.1.0.2", "10.1.0.255", "255.255.255.255");
    assertEquals(List.of("10.1.0.255", "255.255.255.255"), wire.finish().ok().lines());
    assertEquals(List.of("255.255.255.255"), any.finish().ok().lines());
    assertEquals(
        HOST.shell("tcpdump -ntqr - ip broadcast <" + file + " | grep -o '255[.0-9]*255'")
            .ok()
            .out(),
        HOST.shell("./inspect -r " + file + " --fields dst ip broadcast").ok().out());
  }
}
