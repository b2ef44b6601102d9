package dev.inspect.decoder.protocol.tls;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.Match;
import java.util.BitSet;

/**
 * Where TLS records start.
 *
 * <pre>
 * | type 1 | version 2 | length 2 | content ...
 * </pre>
 */
final class TlsRecords {
  static final int HEADER = 5;
  static final int CHANGE_CIPHER_SPEC = 20;
  static final int ALERT = 21;
  static final int HANDSHAKE = 22;
  static final int APPLICATION_DATA = 23;
  static final int HEARTBEAT = 24;

  private static final int MAX_CONTENT = (16 << 10) + 2048;

  /** No cipher adds less to a record. */
  private static final int MIN_ENCRYPTED = 17;

  /** How many bytes show whether a stream looks like ciphertext. */
  private static final int SAMPLE = 128;

  private TlsRecords() {}

  static int length(byte[] data, int at) {
    return Wire.u16(data, at + 3);
  }

  static boolean isHeader(byte[] data, int at) {
    return data[at] >= CHANGE_CIPHER_SPEC
        && data[at] <= HEARTBEAT
        && data[at + 1] == 3
        && Wire.u8(data, at + 2) <= 4
        && length(data, at) <= MAX_CONTENT;
  }

  static boolean isDataHeader(byte[] data, int at) {
    return data[at] == APPLICATION_DATA
        && isHeader(data, at)
        && data[at + 2] >= 1
        && data[at + 2] <= 3
        && length(data, at) >= MIN_ENCRYPTED;
  }

  /**
   * Recognises a connection whose hellos were missed. One header is too little, as random bytes
   * hold one in every 20 MB: its length must also lead to the next, or to the segment's end.
   */
  static Match joinedLate(boolean startSeen, byte[] data, int at, int end) {
    boolean headed = end - at >= HEADER && isDataHeader(data, at);
    if (headed && isConfirmed(data, at, end)) {
      return Match.YES;
    } else if (startSeen || !(headed || looksRandom(data, at, end))) {
      return Match.NO;
    }
    // The capture may have begun inside a record.
    int last = Math.min(end - HEADER, at + HEADER + MAX_CONTENT);
    boolean open = last == end - HEADER;
    for (int i = at; i <= last; i++) {
      if (isDataHeader(data, i)) {
        if (isConfirmed(data, i, end)) {
          return Match.YES;
        }
        open |= i + 2 * HEADER + length(data, i) > end;
      }
    }
    return open ? Match.MAYBE : Match.NO;
  }

  private static boolean isConfirmed(byte[] data, int at, int end) {
    int next = at + HEADER + length(data, at);
    return next == end || (next + HEADER <= end && isHeader(data, next));
  }

  /** 128 random bytes take about 101 values, give or take 4; text and structures take far fewer. */
  private static boolean looksRandom(byte[] data, int at, int end) {
    if (end - at < SAMPLE) {
      return false;
    }
    BitSet values = new BitSet(256);
    for (int i = at; i < at + SAMPLE; i++) {
      values.set(Wire.u8(data, i));
    }
    return values.cardinality() >= 80;
  }
}
