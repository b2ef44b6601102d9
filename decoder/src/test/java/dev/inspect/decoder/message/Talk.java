package dev.inspect.decoder.message;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.inspect.capture.Frame;
import dev.inspect.capture.IpPackets;
import dev.inspect.capture.Link;
import dev.inspect.capture.Summary;
import dev.inspect.decoder.call.CallTracker;
import dev.inspect.decoder.flow.FlowTracker;
import dev.inspect.decoder.format.Format;
import dev.inspect.decoder.format.Printer;
import dev.inspect.decoder.format.layout.TextFormat;
import dev.inspect.decoder.format.layout.TextOptions;
import dev.inspect.decoder.keys.KeySource;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketDecoder;
import dev.inspect.decoder.packet.PacketSink;
import dev.inspect.decoder.protocol.Protocols;
import dev.inspect.decoder.record.Masking;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.stage.MaskStage;
import dev.inspect.decoder.text.Buffer;
import dev.inspect.decoder.view.FlowOutput;
import dev.inspect.decoder.view.View;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Consumer;

/**
 * Plays a conversation to the view of messages as real packets, a millisecond apart. Strings stand
 * for bytes, one for each character. A fault in a parser is thrown.
 */
public final class Talk {
  private static final ObjectMapper JSON =
      new ObjectMapper().enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION);
  private static final Link LINK = new Link(Link.RAW, null);

  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private final PacketDecoder decoder = new PacketDecoder();
  private final Packet packet = new Packet();
  private final Printer printer;
  private MessageDecoder messages;
  private final PacketSink view;
  private final int[] sequence = new int[2];
  private int clientPort = 40_000;
  private int serverPort = 9000;
  private long time = 1_700_000_000_000_000_000L;
  private boolean finished;

  public Talk(Format.Factory format, Budget budget, String... assignments) {
    this(View.MESSAGES, format, budget, Protocols.map(List.of(assignments)), Talk::rethrow);
  }

  public static void rethrow(RuntimeException fault) {
    throw fault;
  }

  public Talk(
      View shown,
      Format.Factory format,
      Budget budget,
      ProtocolMap protocols,
      Consumer<RuntimeException> faults) {
    printer = new Printer(out, format);
    boolean forPeople = format.open(new Buffer()) instanceof TextFormat;
    RecordSink records = new MaskStage(forPeople ? Masking.ALL : Masking.SUMMARIES, printer);
    CallTracker calls = new CallTracker(records);
    messages =
        new MessageDecoder(
            new MessageDecoder.Settings(protocols, budget, false, faults),
            shown == View.CALLS ? calls : (flow, account) -> new FlowOutput(flow, records));
    FlowTracker tracker = new FlowTracker(messages::listener);
    tracker.attach(messages);
    tracker.attach(calls);
    view = tracker;
  }

  /** Plays to a view that gives its records elsewhere. */
  public Talk(PacketSink view) {
    this.view = view;
    printer = new Printer(out, Format.json(List.of()));
  }

  public static Talk calls(Format.Factory format, Budget budget) {
    return new Talk(View.CALLS, format, budget, Protocols.map(List.of()), Talk::rethrow).connect();
  }

  public static Talk calls() {
    return calls(Format.json(List.of()), new Budget(Budget.DEFAULT_BODY));
  }

  /** Starts a capture after the handshake. */
  public static Talk late(String... assignments) {
    return new Talk(Format.json(List.of()), new Budget(Budget.DEFAULT_BODY), assignments);
  }

  public static Talk tcp(String... assignments) {
    return late(assignments).connect();
  }

  public static Talk within(Budget budget, String... assignments) {
    return new Talk(Format.json(List.of()), budget, assignments).connect();
  }

  /** Text output, as with -v and -A. */
  public static Talk verbose() {
    TextOptions options = new TextOptions(false, true, true, false, TextOptions.Time.NONE, null);
    return new Talk(TextFormat.of(options), new Budget(Budget.DEFAULT_BODY)).connect();
  }

  public static String hex(String digits) {
    return string(HexFormat.of().parseHex(digits.replace(" ", "")));
  }

  public static String string(byte[] bytes) {
    return new String(bytes, ISO_8859_1);
  }

  public Talk keys(KeySource keys) {
    messages.decryptWith(keys, true);
    return this;
  }

  public Talk port(int port) {
    serverPort = port;
    return this;
  }

  /** Moves to a new client, with no handshake. */
  public Talk nextPort() {
    clientPort++;
    return this;
  }

  /** Opens a new connection, and leaves any earlier one open. */
  public Talk connect() {
    clientPort++;
    Arrays.fill(sequence, 0);
    segment(true, Packet.SYN, new byte[0], 0);
    return segment(false, Packet.SYN | Packet.ACK, new byte[0], 0);
  }

  public Talk client(String bytes) {
    return send(true, bytes.getBytes(ISO_8859_1));
  }

  public Talk server(String bytes) {
    return send(false, bytes.getBytes(ISO_8859_1));
  }

  public Talk send(boolean fromClient, byte[] bytes) {
    for (int at = 0; at < bytes.length; at += IpPackets.MAX_SEGMENT) {
      int end = Math.min(bytes.length, at + IpPackets.MAX_SEGMENT);
      segment(fromClient, Packet.ACK, Arrays.copyOfRange(bytes, at, end), 0);
    }
    return this;
  }

  /** Sends bytes that the capture cuts off. */
  public Talk lose(boolean fromClient, int count) {
    return segment(fromClient, Packet.ACK, new byte[count], count);
  }

  public Talk fin(boolean fromClient) {
    return segment(fromClient, Packet.FIN | Packet.ACK, new byte[0], 0);
  }

  public Talk pause(long millis) {
    time += millis * 1_000_000;
    return this;
  }

  public Talk datagram(boolean fromClient, byte[] bytes) {
    return frame(IpPackets.udp(end(fromClient), end(!fromClient), ByteBuffer.wrap(bytes)), 0);
  }

  /** Sends a datagram whose end the capture cuts off. */
  public Talk cutDatagram(boolean fromClient, byte[] bytes, int cut) {
    return frame(IpPackets.udp(end(fromClient), end(!fromClient), ByteBuffer.wrap(bytes)), cut);
  }

  private Talk segment(boolean fromClient, int flags, byte[] bytes, int cut) {
    int side = fromClient ? 0 : 1;
    byte[] ip =
        IpPackets.tcp(
            end(fromClient),
            end(!fromClient),
            sequence[side],
            sequence[1 - side],
            flags,
            ByteBuffer.wrap(bytes));
    sequence[side] += bytes.length + ((flags & (Packet.SYN | Packet.FIN)) != 0 ? 1 : 0);
    return frame(ip, cut);
  }

  private InetSocketAddress end(boolean client) {
    return new InetSocketAddress(
        InetAddress.getLoopbackAddress(), client ? clientPort : serverPort);
  }

  private Talk frame(byte[] ip, int cut) {
    Frame frame = new Frame();
    frame.set(LINK, pause(1).time, ip, 0, ip.length - cut, ip.length);
    return play(frame);
  }

  public Talk play(Frame frame) {
    decoder.decode(frame, packet);
    try {
      view.packet(packet);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return this;
  }

  /** Ends the capture, and returns the output. */
  public String text() {
    try {
      if (!finished) {
        view.finish();
      }
      finished = true;
      printer.flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toString(UTF_8);
  }

  public List<JsonNode> records() {
    List<JsonNode> records = new ArrayList<>();
    for (String line : text().lines().toList()) {
      try {
        records.add(JSON.readTree(line));
      } catch (IOException e) {
        throw new AssertionError(line, e);
      }
    }
    return records;
  }

  /**
   * Asserts every record: its kind (or its type, if it is no message), and those of the keys it
   * has.
   */
  public Talk shows(String keys, String... expected) {
    List<String> lines = new ArrayList<>();
    for (JsonNode record : records()) {
      StringJoiner line =
          new StringJoiner("|").add(record.get(record.has("kind") ? "kind" : "type").asText());
      for (String key : keys.split(" ", -1)) {
        JsonNode value = record.at("/" + key.replace('.', '/'));
        if (!value.isMissingNode()) {
          line.add(value.isValueNode() ? value.asText() : value.toString().replace("\"", ""));
        }
      }
      lines.add(line.toString());
    }
    assertEquals(List.of(expected), lines);
    return this;
  }

  public String summary() {
    text();
    Summary summary = new Summary();
    view.summarize(summary);
    return summary.toString();
  }
}
