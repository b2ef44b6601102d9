package dev.inspect.decoder.packet;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.inspect.capture.Frame;
import dev.inspect.capture.Link;
import dev.inspect.decoder.format.Format;
import dev.inspect.decoder.record.TypedRecord;
import dev.inspect.decoder.text.Buffer;
import java.io.IOException;
import java.util.HexFormat;
import java.util.List;

/** Frames written out in hex, and what they decode to. */
public final class Literals {
  public static final String MACS = "020000000002 020000000001";

  /** 10.0.0.1:1234 to 10.0.0.2:8080, "hi". */
  public static final String UDP4 =
      "4500001e 00010000 40110000 0a000001 0a000002 04d21f90 000a5f0c 6869";

  public static final String ADDRESSES6 =
      "fd000000000000000000000000000001 fd000000000000000000000000000002";

  /** [fd00::1]:1234 to [fd00::2]:8080, "hi". */
  public static final String UDP6 = "6b812345 000a113f" + ADDRESSES6 + "04d21f90 000a790a 6869";

  private static final ObjectMapper JSON =
      new ObjectMapper().enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION);

  private Literals() {}

  public static byte[] hex(String text) {
    return HexFormat.of().parseHex(text.replaceAll("\\s", ""));
  }

  public static Frame frame(int linkType, long time, byte[] bytes) {
    Frame frame = new Frame();
    frame.set(new Link(linkType, "eth0"), time, bytes, 0, bytes.length, bytes.length);
    return frame;
  }

  public static Packet decode(Frame frame) {
    Packet packet = new Packet();
    new PacketDecoder().decode(frame, packet);
    return packet;
  }

  public static Packet ethernet(String afterAddresses) {
    return decode(frame(Link.ETHERNET, 0, hex(MACS + afterAddresses)));
  }

  public static String print(TypedRecord report, Format.Factory format) {
    Buffer out = new Buffer();
    format.open(out).write(report);
    return out.toString();
  }

  public static TypedRecord report(Packet packet) {
    return new PacketRecord(packet, PacketRecord.Summarizer.NONE);
  }

  public static JsonNode json(Packet packet) {
    return parse(print(report(packet), Format.json(List.of())));
  }

  public static JsonNode parse(String json) {
    try {
      return JSON.readTree(json);
    } catch (IOException e) {
      throw new AssertionError(json, e);
    }
  }

  /** The bytes {@code from} to {@code to} of an IP payload, as a raw IP fragment. */
  public static byte[] fragment(boolean six, int id, byte[] whole, int from, int to) {
    int more = to < whole.length ? 1 : 0;
    String header =
        six
            ? "60000000 %04x2c40 %s 1100%04x %08x"
                .formatted(8 + to - from, ADDRESSES6, from | more, id)
            : "4500%04x %04x%04x 40110000 0a000001 0a000002"
                .formatted(20 + to - from, id, more << 13 | from / 8);
    return hex(header + HexFormat.of().formatHex(whole, from, to));
  }

  /** A UDP header from port 1234, with no checksum, and a payload. */
  public static byte[] datagram(int port, byte[] payload) {
    return hex(
        "04d2%04x %04x0000".formatted(port, 8 + payload.length)
            + HexFormat.of().formatHex(payload));
  }
}
