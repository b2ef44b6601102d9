package dev.inspect.decoder.flow;

import static dev.inspect.decoder.flow.Side.CLIENT;
import static dev.inspect.decoder.flow.Side.SERVER;
import static dev.inspect.decoder.packet.Packet.ACK;
import static dev.inspect.decoder.packet.Packet.PSH;
import static dev.inspect.decoder.packet.Packet.SYN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.inspect.capture.Frame;
import dev.inspect.capture.IpPackets;
import dev.inspect.capture.Link;
import dev.inspect.capture.Summary;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketDecoder;
import dev.inspect.decoder.packet.PacketSink;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;

/**
 * Makes up packets for a sink. Sequence numbers are given as offsets in the stream, so a SYN is at
 * -1. Each packet takes a tenth of a millisecond.
 */
public final class Dialogue {
  private final PacketSink sink;
  private final PacketDecoder decoder = new PacketDecoder();
  private final Packet packet = new Packet();
  private long time = 1_700_000_000_000_000_000L;
  private int clientPort = 40_000;
  private int clientStart = 1000;
  private int serverStart = 5000;
  private int window = 65_535;
  private int cut;
  private int copies = 1;

  public Dialogue(PacketSink sink) {
    this.sink = sink;
  }

  public Dialogue port(int port) {
    clientPort = port;
    return this;
  }

  /** Sets the sequence numbers of the first bytes. */
  public Dialogue numbers(int client, int server) {
    clientStart = client;
    serverStart = server;
    return this;
  }

  /** Sets the next segment's window. */
  public Dialogue window(int size) {
    window = size;
    return this;
  }

  /** Has the capture cut this many bytes off the next packet. */
  public Dialogue cut(int bytes) {
    cut = bytes;
    return this;
  }

  /** Has the capture show every packet twice. */
  public Dialogue doubled() {
    copies = 2;
    return this;
  }

  /** Moves the time of the next packet. */
  public Dialogue after(long millis) {
    time += millis * 1_000_000;
    return this;
  }

  /** Lets time pass, as on a live source. */
  public Dialogue idle(long millis) {
    run(() -> sink.tick(after(millis).time));
    return this;
  }

  public Dialogue handshake() {
    return send(CLIENT, SYN, -1, 0, "").send(SERVER, SYN | ACK, -1, 0, "").ack(CLIENT, 0, 0);
  }

  public Dialogue data(Side from, int offset, int acked, String text) {
    return send(from, PSH | ACK, offset, acked, text);
  }

  public Dialogue ack(Side from, int offset, int acked) {
    return send(from, ACK, offset, acked, "");
  }

  public Dialogue send(Side from, int flags, int offset, int acked, String text) {
    int ack = (flags & ACK) == 0 ? 0 : start(from.other()) + acked;
    byte[] bytes =
        IpPackets.tcp(end(from), end(from.other()), start(from) + offset, ack, flags, wrap(text));
    ByteBuffer.wrap(bytes).putShort(20 + 14, (short) window);
    window = 65_535;
    return frame(bytes);
  }

  public Dialogue datagram(Side from, String text) {
    return frame(IpPackets.udp(end(from), end(from.other()), wrap(text)));
  }

  /** Ends the run, and returns its summary. */
  public String finish() {
    run(sink::finish);
    Summary summary = new Summary();
    sink.summarize(summary);
    return summary.toString();
  }

  private int start(Side side) {
    return side == CLIENT ? clientStart : serverStart;
  }

  private InetSocketAddress end(Side side) {
    return new InetSocketAddress(
        InetAddress.getLoopbackAddress(), side == CLIENT ? clientPort : 80);
  }

  private static ByteBuffer wrap(String text) {
    return ByteBuffer.wrap(text.getBytes(ISO_8859_1));
  }

  private Dialogue frame(byte[] bytes) {
    for (int i = 0; i < copies; i++) {
      time += 100_000;
      Frame frame = new Frame();
      frame.set(new Link(Link.RAW, null), time, bytes, 0, bytes.length - cut, bytes.length);
      decoder.decode(frame, packet);
      run(() -> sink.packet(packet));
    }
    cut = 0;
    return this;
  }

  private interface Step {
    void run() throws IOException;
  }

  private static void run(Step step) {
    try {
      step.run();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
