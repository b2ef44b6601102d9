package dev.inspect.decoder.protocol.kafka;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Scan;

/** Tells whether bytes start a request. */
final class KafkaSignature {
  /** Ten times what a broker takes unless it is told otherwise. */
  static final int MAX_LENGTH = 1 << 30;

  /** The length, the API, the version, the correlation id and the length of the client's id. */
  private static final int HEAD = 14;

  private static final int LIKELY_LENGTH = 100 << 20;
  private static final int MAX_API = 127;
  private static final int MAX_VERSION = 31;
  private static final int MAX_CLIENT_ID = 512;

  /** A client's id of this length is evidence enough. */
  private static final int TELLING = 4;

  /** How much of a body is tried against its layout. */
  private static final int PROBED = 512;

  private KafkaSignature() {}

  /** Unless Kafka is {@code expected}, it takes a client's id, or a body that fits its layout. */
  static Match request(byte[] data, int at, int end, boolean expected) {
    Match start = Match.prefix("????\0?\0???????", data, at, end);
    if (start != Match.YES) {
      return Wire.u8(data, at) > LIKELY_LENGTH >> 24 ? Match.NO : start;
    }
    int length = Wire.i32(data, at);
    int name = (short) Wire.u16(data, at + 12);
    int body = at + HEAD + Math.max(0, name);
    if (length > LIKELY_LENGTH
        || length < body - at - 4
        || Wire.u8(data, at + 5) > MAX_API
        || Wire.u8(data, at + 7) > MAX_VERSION
        || name < -1
        || name > MAX_CLIENT_ID
        || !Scan.isPrintable(data, at + HEAD, Math.min(body, end))) {
      return Match.NO;
    } else if (body > end) {
      return Match.MAYBE;
    }
    KafkaApi api = KafkaApi.of(data[at + 5], data[at + 7]);
    // A reply with a small correlation id starts as a Produce does.
    if (api.key() != KafkaApi.PRODUCE && (expected || name >= TELLING)) {
      return Match.of(expected || api.isKnown());
    }
    int stop = Math.min(at + 4 + length, body + PROBED);
    boolean strict = !expected && name < TELLING;
    return stop > end
        ? Match.MAYBE
        : Match.of(
            fits(
                api,
                new ByteReader(Kafka.NAME, data, body, stop),
                stop == at + 4 + length,
                strict));
  }

  /** Whether a body fits its layout as far as it was probed, and names a topic. */
  private static boolean fits(KafkaApi api, ByteReader in, boolean whole, boolean strict) {
    KafkaContent content = new KafkaContent(null);
    boolean sound;
    try {
      api.readRequest(in, content);
      sound = whole && !in.hasRemaining();
    } catch (Malformed e) {
      sound = !whole && (!strict || api.key() == KafkaApi.PRODUCE);
    }
    content.endTopic();
    return sound && content.namesPlainTopic() && Math.abs(content.acks) <= 1;
  }
}
