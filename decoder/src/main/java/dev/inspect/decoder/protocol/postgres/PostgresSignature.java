package dev.inspect.decoder.protocol.postgres;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Scan;

/** Tells whether bytes start a message, when nothing is known of what came before. */
final class PostgresSignature {
  static final int HEADER = 5;
  static final int CANCEL = 80_877_102;
  static final int SSL = 80_877_103;
  static final int GSS = 80_877_104;

  /** The server's own limits. */
  static final int MAX_STARTUP = 10_000;

  static final int MAX_MESSAGE = 1 << 30;

  /** Beyond this, a length is more likely four bytes of something else. */
  private static final int LIKELY = 16 << 20;

  private static final int SHORT = 64 << 10;

  private PostgresSignature() {}

  /** Matches a message that has no type. */
  static Match opening(byte[] data, int at, int end) {
    Match request =
        Match.prefix("\0\0\0\10\4\322\26?", data, at, end)
            .or(Match.prefix("\0\0??\4\322\26.", data, at, end));
    if (request != Match.NO) {
      return request;
    }
    Match startup = Match.prefix("\0\0??\0\3\0?????", data, at, end);
    if (startup != Match.YES) {
      return startup;
    }
    int length = Wire.i32(data, at);
    return Match.of(
        length > 12
            && length <= MAX_STARTUP
            && Wire.u8(data, at + 7) < 16
            && Scan.isPrintable(data, at + 8, at + 12));
  }

  /** Whether a segment is whole messages that end a client's turn, or a server's. */
  static boolean isSure(byte[] data, int at, int end) {
    int asks = last(true, data, at, end);
    if (asks >= 0 && asks + 1L + Wire.i32(data, asks + 1) == end) {
      boolean query =
          data[asks] == 'Q'
              && end - asks > HEADER + 4
              && data[end - 1] == 0
              && Scan.isText(data, asks + HEADER, end - 1);
      if (query || (data[asks] == 'S' && asks > at)) {
        return true;
      }
    }
    int answers = last(false, data, at, end);
    return answers > at && data[answers] == 'Z' && answers + HEADER + 1 == end;
  }

  static Match resumes(boolean client, byte[] data, int at, int end) {
    return end - at < HEADER ? Match.MAYBE : Match.of(last(client, data, at, end) >= 0);
  }

  /** Returns where the last message starts, or -1 if any of them is unlikely. */
  private static int last(boolean client, byte[] data, int at, int end) {
    int last = -1;
    for (int i = at; end - i >= HEADER; ) {
      int length = Wire.i32(data, i + 1) - 4;
      if (length < 0 || length > LIKELY) {
        return -1;
      }
      int body = i + HEADER;
      int first = length > 0 && body < end ? Wire.u8(data, body) : -1;
      int type = data[i];
      if (!(client ? isRequest(type, length, first) : isReply(type, length, first))
          || ("QCN".indexOf(type) >= 0 && length <= end - body && data[body + length - 1] != 0)) {
        return -1;
      }
      last = i;
      i = body + length;
    }
    return last;
  }

  /** {@code first} is the byte after the header, or -1. */
  private static boolean isRequest(int type, int length, int first) {
    return switch (type) {
      case 'S', 'H', 'X', 'c' -> length == 0;
      case 'D', 'C' -> length >= 2 && length < 256 && (first == 'S' || first == 'P' || first < 0);
      case 'E' -> length >= 5 && length < 256;
      case 'Q' -> length > 0 && (first >= '\t' || first < 0 || length == 1);
      case 'P', 'B', 'F' -> length >= 4;
      case 'p', 'f', 'd' -> length < 4 * SHORT;
      default -> false;
    };
  }

  private static boolean isReply(int type, int length, int first) {
    return switch (type) {
      case '1', '2', '3', 'n', 's', 'I', 'c' -> length == 0;
      case 'Z' -> length == 1 && (first < 0 || "ITE".indexOf(first) >= 0);
      case 'C' -> length >= 2 && length < 64 && (first < 0 || Character.isUpperCase(first));
      case 'E', 'N' -> length > 5 && length < SHORT && (first < 0 || first == 'S');
      // These start with a count of columns.
      case 'D', 'T' -> length >= 2 && first < 8;
      case 't', 'R', 'K', 'S', 'A', 'G', 'H', 'W', 'V', 'v' -> length >= 2 && length < SHORT;
      case 'd' -> length < 4 * SHORT;
      default -> false;
    };
  }
}
