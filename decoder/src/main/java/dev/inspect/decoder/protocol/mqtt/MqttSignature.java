package dev.inspect.decoder.protocol.mqtt;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Scan;

/** Tells whether bytes start a packet. */
final class MqttSignature {
  static final byte CONNECT = 0x10;

  private static final int MAX_LENGTH_BYTES = 4;
  private static final int MAX_TOPIC = 1024;

  /** A topic of this length is evidence enough. */
  private static final int TELLING = 3;

  private MqttSignature() {}

  /** Returns where a packet's header ends, or 0 if that takes more bytes, or -1 if it is none. */
  static int headerEnd(byte[] data, int at, int end) {
    int type = Wire.u8(data, at) >> 4;
    int flags = data[at] & 0xf;
    // Version 3.1 marks these as duplicates too.
    boolean acknowledged = type == 6 || type == 8 || type == 10;
    if (type == 0
        || (type == 3 ? (flags & 6) == 6 : acknowledged ? (flags & 7) != 2 : flags != 0)) {
      return -1;
    }
    for (int i = at + 1; i <= at + MAX_LENGTH_BYTES; i++) {
      if (i == end) {
        return 0;
      } else if (data[i] >= 0) {
        return i + 1;
      }
    }
    return -1;
  }

  static int length(byte[] data, int at, int headerEnd) {
    int length = 0;
    for (int i = headerEnd - 1; i > at; i--) {
      length = length << 7 | (data[i] & 0x7f);
    }
    return length;
  }

  static Match connect(byte[] data, int at, int end) {
    int body = headerEnd(data, at, end);
    if (body <= 0) {
      return body == 0 ? Match.MAYBE : Match.NO;
    }
    return Match.prefix("\0\4MQTT", data, body, end)
        .or(Match.prefix("\0\6MQIsdp", data, body, end));
  }

  /**
   * Whether a segment is a run of likely packets. Unless MQTT is {@code expected}, they must fill
   * it exactly, and one must publish to a plain topic.
   */
  static boolean isSegment(byte[] data, int at, int end, boolean expected) {
    boolean named = false;
    int i = at;
    while (i < end) {
      int body = headerEnd(data, i, end);
      if (body <= 0) {
        return body == 0 && expected && i > at;
      }
      int type = Wire.u8(data, i) >> 4;
      int length = length(data, i, body);
      int topic = type == 3 && length >= 2 && end - body >= 2 ? Wire.u16(data, body) : -1;
      boolean likely =
          switch (type) {
            case 1 -> connect(data, i, end) == Match.YES;
            case 3 ->
                end - body < 2
                    ? i > at
                    : topic >= 0
                        && topic <= Math.min(MAX_TOPIC, length - 2)
                        && isTopic(data, body + 2, Math.min(end, body + 2 + topic));
            case 12, 13 -> length == 0;
            case 14, 15 -> length <= end - body;
            default -> length >= 2 && length <= end - body;
          };
      if (!likely) {
        return false;
      }
      named |=
          topic >= TELLING && Scan.isPrintable(data, body + 2, Math.min(end, body + 2 + topic));
      i = body + length;
    }
    return expected || (named && i == end);
  }

  private static boolean isTopic(byte[] data, int at, int end) {
    for (int i = at; i < end; i++) {
      if ((data[i] >= 0 && data[i] < ' ') || data[i] == '#' || data[i] == '+') {
        return false;
      }
    }
    return true;
  }
}
