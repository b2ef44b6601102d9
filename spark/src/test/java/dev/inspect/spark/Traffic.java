package dev.inspect.spark;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inspect.capture.Frame;
import dev.inspect.capture.Link;
import dev.inspect.capture.file.CaptureFile;
import dev.inspect.capture.file.CaptureWriter;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;

/** Makes captures that are hard to cut. Its packets are IPv4 on Ethernet. */
final class Traffic {
  static final long START = 1_714_564_800_000_000_000L;
  private static final Link PORT = new Link(Link.ETHERNET, "eth0");
  private static final Link BRIDGE = new Link(Link.ETHERNET, "br0");

  private final Random random;
  private final List<Frame> frames = new ArrayList<>();
  private int id;

  Traffic(long seed) {
    random = new Random(seed);
  }

  /**
   * Writes datagrams, four a millisecond: plain ones; ones that hold a capture; fragmented ones,
   * reordered, incomplete, seconds apart, or inside fragmented VXLAN; and a beacon that never
   * changes. If {@code bridged}, most are seen on two interfaces.
   */
  Path write(Path file, int datagrams, boolean bridged) throws IOException {
    Path inner = file.resolveSibling(".inner-" + file.getFileName());
    save(inner, List.of(frame(PORT, START, ip(9, 0, udp(9, new byte[8])))));
    byte[] capture = Files.readAllBytes(inner);
    for (int i = 0; i < datagrams; i++) {
      long time = START + i * 250_001L;
      int kind = random.nextInt(40);
      long pause = kind == 3 ? 900_000_000 : 400_000;
      for (byte[] packet :
          i % 20 == 0 ? List.of(ip(0, 0, udp(3784, new byte[24]))) : packets(kind, capture)) {
        frames.add(frame(PORT, time, packet));
        if (bridged && kind != 7) {
          frames.add(frame(BRIDGE, time + 600_000, packet));
        }
        time += random.nextLong(pause);
      }
    }
    frames.sort(Comparator.comparingLong(Frame::time));
    return save(file, frames);
  }

  private List<byte[]> packets(int kind, byte[] capture) {
    byte[] text =
        ("datagram " + random.nextInt(1000) + " ").repeat(kind < 5 ? 12 : 1).getBytes(UTF_8);
    byte[] datagram = udp(5000 + random.nextInt(4), kind == 5 || kind == 6 ? capture : text);
    if (kind >= 5) {
      return List.of(ip(++id, 0, datagram));
    }
    List<byte[]> parts = fragments(datagram, 64);
    if (kind == 1) {
      Collections.shuffle(parts, random);
    } else if (kind == 2) {
      parts.remove(random.nextInt(parts.size()));
    } else if (kind == 4) {
      return parts.stream()
          .flatMap(part -> fragments(udp(4789, vxlan(part)), 72).stream())
          .toList();
    }
    return parts;
  }

  private List<byte[]> fragments(byte[] datagram, int size) {
    List<byte[]> parts = new ArrayList<>();
    id++;
    for (int at = 0; at < datagram.length; at += size) {
      int end = Math.min(at + size, datagram.length);
      int more = end < datagram.length ? 0x2000 : 0;
      parts.add(ip(id, more | (at / 8), Arrays.copyOfRange(datagram, at, end)));
    }
    return parts;
  }

  private static byte[] vxlan(byte[] frame) {
    return ByteBuffer.allocate(8 + frame.length).putInt(8 << 24).putInt(7 << 8).put(frame).array();
  }

  static byte[] udp(int port, byte[] payload) {
    ByteBuffer udp = ByteBuffer.allocate(8 + payload.length).putInt(40_000 << 16 | port);
    return udp.putInt(udp.capacity() << 16).put(payload).array();
  }

  static byte[] ip(int id, int fragment, byte[] payload) {
    return ip(17, id, fragment, 0x0a000001 + id % 3, 0x0a000101, payload);
  }

  private static byte[] ip(int protocol, int id, int fragment, int from, int to, byte[] payload) {
    ByteBuffer frame = ByteBuffer.allocate(34 + payload.length).position(12);
    frame.putShort((short) 0x0800).putInt(0x4500 << 16 | (20 + payload.length));
    frame.putInt(id << 16 | fragment).putInt((64 << 8 | protocol) << 16);
    return frame.putInt(from).putInt(to).put(payload).array();
  }

  /** A segment from port 80, of a connection that began before the capture. */
  static byte[] reply(byte[] payload) {
    ByteBuffer tcp = ByteBuffer.allocate(20 + payload.length).putInt(80 << 16 | 40_000);
    tcp.putInt(1).putInt(1).putInt(0x5018_ffff).putInt(0).put(payload);
    return ip(6, 1, 0, 0x0a000101, 0x0a000001, tcp.array());
  }

  static Frame frame(Link link, long time, byte[] data) {
    Frame frame = new Frame();
    frame.set(link, time, data, 0, data.length, data.length);
    return frame;
  }

  static Path save(Path file, byte[] packet) throws IOException {
    return save(file, List.of(frame(PORT, START, packet)));
  }

  static Path save(Path file, List<Frame> frames) throws IOException {
    Files.createDirectories(file.getParent());
    try (CaptureWriter out = CaptureWriter.create(file, frames.get(0).link())) {
      for (Frame frame : frames) {
        out.write(frame);
      }
    }
    return file;
  }

  static List<Frame> read(Path file) throws IOException {
    List<Frame> frames = new ArrayList<>();
    try (CaptureFile in = CaptureFile.open(file)) {
      for (Frame frame = new Frame(); in.next(frame); ) {
        frames.add(frame.copy());
      }
    }
    return frames;
  }

  /** Writes a capture's frames as a ring, so many to a file. */
  static void ring(Path capture, int each, java.util.function.IntFunction<Path> names)
      throws IOException {
    List<Frame> frames = read(capture);
    for (int at = 0; at < frames.size(); at += each) {
      save(names.apply(at / each), frames.subList(at, Math.min(at + each, frames.size())));
    }
  }
}
