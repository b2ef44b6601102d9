package dev.inspect.decoder.protocol.http;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Origin;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.message.parse.StreamProtocol;
import dev.inspect.decoder.record.Schema;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * HTTP/2 in clear text (RFC 9113), begun with its preface or by HTTP/1's Upgrade.
 *
 * <pre>
 * | length 3 | type 1 | flags 1 | stream 4 | payload ...
 * </pre>
 */
public final class Http2 implements StreamProtocol {
  static final String NAME = "http2";
  static final String PREFACE = "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n";
  static final int FRAME_HEADER = 9;
  static final int DATA = 0;
  static final int HEADERS = 1;
  static final int PRIORITY = 2;
  static final int RST_STREAM = 3;
  static final int SETTINGS = 4;
  static final int PUSH_PROMISE = 5;
  static final int PING = 6;
  static final int GOAWAY = 7;
  static final int WINDOW_UPDATE = 8;
  static final int CONTINUATION = 9;

  /** The largest frame, unless the peer allows more. */
  private static final int USUAL_FRAME = 16 << 10;

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public Schema fields() {
    return HttpFields.HTTP2;
  }

  @Override
  public List<String> exampleStream() {
    return List.of(
        PREFACE + "\0\0\0\4\0\0\0\0\0" + "\0\0\3\1\5\0\0\0\1\202\206\204",
        "\0\0\0\4\0\0\0\0\0" + "\0\0\1\1\4\0\0\0\1\210" + "\0\0\2\0\1\0\0\0\1ok");
  }

  @Override
  public List<String> aliases() {
    return List.of("grpc", "h2c");
  }

  @Override
  public List<String> forms() {
    return recordNames();
  }

  @Override
  public List<String> recordNames() {
    return List.of(NAME, Grpc.NAME);
  }

  @Override
  public Match recognize(Origin from, byte[] data, int at, int end) {
    Match start = Match.prefix(PREFACE, data, at, end);
    if (start == Match.NO && from.startSeen()) {
      // A server's first frame, which often comes before the client's preface.
      start = Match.prefix("\0\0?\4\0\0\0\0\0", data, at, end);
      return start == Match.YES ? Match.of(Wire.u8(data, at + 2) % 6 == 0) : start;
    }
    return start == Match.NO ? Match.of(holdsFrames(data, at, end)) : start;
  }

  /**
   * In mid-connection it takes a segment of frames, with one that other bytes would hardly pass
   * for. The last may go on in the next segment.
   */
  private static boolean holdsFrames(byte[] data, int at, int end) {
    boolean found = false;
    int i = at;
    for (; end - i >= FRAME_HEADER && isLikely(data, i); i += FRAME_HEADER + length(data, i)) {
      int content = i + FRAME_HEADER;
      int stop = content + length(data, i);
      boolean clients = (data[i + 8] & 1) != 0;
      found |=
          switch (data[i + 3]) {
            case HEADERS -> stop <= end && clients && (data[i + 4] & 4) != 0;
            case PING, WINDOW_UPDATE -> stop <= end;
            case DATA -> clients && Grpc.fills(data, content, Math.min(stop, end), stop - content);
            default -> false;
          };
    }
    return found && i >= end;
  }

  static int length(byte[] data, int at) {
    return Wire.i32(data, at) >>> 8;
  }

  /** Whether a frame header is one that usual programs send. */
  static boolean isLikely(byte[] data, int at) {
    int length = length(data, at);
    int flags = Wire.u8(data, at + 4);
    int stream = Wire.i32(data, at + 5);
    return switch (data[at + 3]) {
      case DATA ->
          stream > 0 && (flags & ~0x09) == 0 && length <= USUAL_FRAME && length + flags > 0;
      case HEADERS, PUSH_PROMISE ->
          stream > 0 && (flags & ~0x2d) == 0 && length > 0 && length <= USUAL_FRAME;
      case PRIORITY -> stream > 0 && flags == 0 && length == 5;
      case RST_STREAM -> stream > 0 && flags == 0 && length == 4;
      case SETTINGS -> stream == 0 && flags <= 1 && length % 6 == 0 && length < 256;
      case PING -> stream == 0 && flags <= 1 && length == 8;
      case GOAWAY -> stream == 0 && flags == 0 && length >= 8 && length <= USUAL_FRAME;
      case WINDOW_UPDATE -> stream >= 0 && flags == 0 && length == 4;
      default -> false;
    };
  }

  @Override
  public Session open(Account account) {
    Http2Streams.Connection connection = new Http2Streams.Connection(account);
    return Http1.orHandshake(account, channel -> new Http2Reader(channel, connection, false));
  }

  /** Starts after an Upgrade, whose request becomes stream 1. */
  static Session upgrade(Account account, @Nullable Exchange request) {
    Http2Streams.Connection connection = new Http2Streams.Connection(account);
    if (request != null) {
      connection.requests.put(1, request);
    }
    return channel -> new Http2Reader(channel, connection, true);
  }
}
