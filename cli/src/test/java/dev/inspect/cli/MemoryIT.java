package dev.inspect.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.capture.IpPackets;
import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Inspect;
import dev.inspect.cli.support.Result;
import dev.inspect.decoder.packet.Packet;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The bounds, in a container of 512 MB. */
class MemoryIT {
  private static final String SMALL = "INSPECT_JAVA_OPTIONS=-XX:MaxRAM=512m " + Inspect.LAUNCHER;
  private static final int FLOWS = 50_000;
  private static final int LONG_URLS = 40_000;
  private static final String PREFACE = "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n" + frame(4, 0, 0, "");

  @TempDir static Path folder;

  /** Writes connections as a pcap file of raw IP, a microsecond apart. */
  private static final class Traffic implements Closeable {
    private final DataOutputStream out;
    private final int[] sequences = new int[2 * FLOWS];
    private int micros;

    Traffic(String name) throws IOException {
      out =
          new DataOutputStream(
              new BufferedOutputStream(Files.newOutputStream(folder.resolve(name)), 1 << 16));
      out.write(HexFormat.of().parseHex("a1b2c3d40002000400000000000000000004000000000065"));
    }

    void connect(int flow) throws IOException {
      segment(flow, 0, Packet.SYN, "");
      segment(flow, 1, Packet.SYN | Packet.ACK, "");
    }

    void send(int flow, int side, String text) throws IOException {
      for (int at = 0; at < text.length(); at += 60_000) {
        segment(flow, side, Packet.ACK, text.substring(at, Math.min(text.length(), at + 60_000)));
      }
    }

    void skipByte(int flow) {
      sequences[2 * flow]++;
    }

    private void segment(int flow, int side, int flags, String text) throws IOException {
      InetSocketAddress[] ends = {end(1, 10_000 + flow), end(2, 80)};
      int own = 2 * flow + side;
      write(
          IpPackets.tcp(
              ends[side],
              ends[1 - side],
              sequences[own],
              sequences[own ^ 1],
              flags,
              ByteBuffer.wrap(text.getBytes(ISO_8859_1))));
      sequences[own] += text.length() + ((flags & Packet.SYN) != 0 ? 1 : 0);
    }

    /** Writes the first fragment of a datagram that never completes. */
    void fragment(int id) throws IOException {
      byte[] packet = IpPackets.udp(end(1, 9), end(2, 9), ByteBuffer.allocate(32_000));
      write(ByteBuffer.wrap(packet).putShort(4, (short) id).putShort(6, (short) 0x2000).array());
    }

    private static InetSocketAddress end(int host, int port) throws IOException {
      return new InetSocketAddress(
          InetAddress.getByAddress(new byte[] {10, 0, 0, (byte) host}), port);
    }

    private void write(byte[] packet) throws IOException {
      for (int word : new int[] {1_700_000_000, micros++, packet.length, packet.length}) {
        out.writeInt(word);
      }
      out.write(packet);
    }

    @Override
    public void close() throws IOException {
      out.close();
    }
  }

  private static String frame(int type, int flags, int stream, String payload) {
    byte[] header =
        HexFormat.of()
            .parseHex("%06x%02x%02x%08x".formatted(payload.length(), type, flags, stream));
    return new String(header, ISO_8859_1) + payload;
  }

  /** A header that enters the table, with a name from the static one. */
  private static String indexed(int name, String value) {
    return "" + (char) (0x40 | name) + (char) value.length() + value;
  }

  /**
   * Opens connections, each with a request and its reply that leave usual entries in the tables.
   */
  private static void idle(Traffic traffic, int count) throws IOException {
    String request =
        PREFACE
            + frame(
                1,
                5,
                1,
                "\202\206"
                    + indexed(4, "/api/v1/orders")
                    + indexed(1, "shop.test:8080")
                    + indexed(58, "client/1.64.0 (linux)"));
    String reply =
        frame(4, 0, 0, "")
            + frame(
                1,
                5,
                1,
                "\210"
                    + indexed(31, "application/json")
                    + indexed(33, "Tue, 14 Nov 2023 22:13:20 GMT"));
    for (int flow = 0; flow < count; flow++) {
      traffic.connect(flow);
      traffic.send(flow, 0, request);
      traffic.send(flow, 1, reply);
    }
  }

  @BeforeAll
  static void record() throws IOException {
    try (Traffic traffic = new Traffic("idle")) {
      idle(traffic, FLOWS);
      String request = frame(1, 5, 3, "\202\206\300\277\276");
      String reply = frame(1, 5, 3, "\210\277\276");
      for (int flow = 0; flow < FLOWS; flow++) {
        traffic.send(flow, 0, request);
        traffic.send(flow, 1, reply);
      }
    }
    try (Traffic traffic = new Traffic("full")) {
      int busy = 4000;
      idle(traffic, FLOWS - busy);
      for (int flow = 1; flow <= 300; flow++) {
        traffic.skipByte(flow);
        traffic.send(flow, 0, "x".repeat(60_000));
        traffic.fragment(flow);
      }
      // Each of these bytes takes six in JSON.
      traffic.connect(FLOWS - busy);
      traffic.send(
          FLOWS - busy,
          1,
          "HTTP/1.1 200 OK\r\nContent-Length: 4194304\r\n\r\n" + "\1".repeat(4 << 20));
      for (int flow = FLOWS - busy + 1; flow < FLOWS; flow++) {
        traffic.connect(flow);
        traffic.send(
            flow, 0, ("GET /" + "a".repeat(2600) + " HTTP/1.1\r\n\r\n").repeat(LONG_URLS / busy));
      }
    }
  }

  @Test
  void idleHttp2ConnectionsLoseNothing() {
    Result result =
        Inspect.shell(
                SMALL
                    + " -r "
                    + folder.resolve("idle")
                    + " --show calls --fields target,status,outcome | uniq -c")
            .ok();
    assertEquals(2 * FLOWS + " /api/v1/orders\t200\tok", result.out().strip());
    assertEquals("", result.err());
  }

  @Test
  void norDoTheyWithEveryDetectorWatching() {
    Result result =
        Inspect.shell(
                SMALL + " -r " + folder.resolve("idle") + " --show flows --fields state | uniq -c")
            .ok();
    assertTrue(result.out().strip().matches(FLOWS + " \\w+"), result.out());
    assertEquals("", result.err());
  }

  @ParameterizedTest
  @CsvSource({
    "messages, 131000, lost unfinished",
    "calls, 85000, lost unfinished",
    "flows, 50000, lost unfinished"
  })
  void everyBoundMayBeFullAtOnce(String view, int records, String loss) {
    Result result =
        Inspect.shell(
                SMALL
                    + " -r "
                    + folder.resolve("full")
                    + " --format json --show "
                    + view
                    + " | wc -l")
            .ok();
    result.said("reassembly buffer", "given up at the memory limit", loss);
    assertTrue(Integer.parseInt(result.out().strip()) >= records, result.out());
  }

  @Test
  void alsoOnTheFullScreen() throws IOException {
    String line = "stty rows 24 cols 100; " + SMALL + " --show top -r " + folder.resolve("full");
    try (Child top =
        Child.start(List.of("env", "TERM=xterm", "script", "-qec", line, "/dev/null"))) {
      top.awaitOut("end of input");
      top.stdin().write('q');
      top.stdin().flush();
      String screen = top.finish().ok().out();
      assertTrue(screen.contains("rows dropped") && screen.contains("reassembly buffer"), screen);
    }
  }
}
