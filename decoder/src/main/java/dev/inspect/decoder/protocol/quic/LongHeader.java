package dev.inspect.decoder.protocol.quic;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.crypto.Aead;
import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Malformed;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What can be read of a long header without a key (RFC 9000, section 17.2).
 *
 * <pre>
 * | 1, 1, type 2, protected 4 | version 4 | length 1 | destination id | length 1 | source id |
 * Initial: | length | token | length | number | ...     0-RTT, Handshake: | length | number | ...
 * Retry:   | token | tag 16 |                           Version Negotiation: | version 4 | ...
 * </pre>
 *
 * @param version null in a Version Negotiation
 * @param rest where the packet's number starts; or a Retry's token, or the list of versions
 * @param end where the packet ends, which may be past what was captured
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record LongHeader(
    Type type,
    @Nullable QuicVersion version,
    byte[] destination,
    byte[] source,
    int rest,
    int end) {
  static final int MAX_ID = 20;

  /** A packet's number, one frame and its tag, with enough for the header's protection. */
  static final int MIN_PROTECTED = 20;

  /** The first four are in version 1's order. */
  enum Type {
    INITIAL("Initial"),
    ZERO_RTT("0-RTT"),
    HANDSHAKE("Handshake"),
    RETRY("Retry"),
    NEGOTIATION("Version Negotiation");

    final String title;

    Type(String title) {
      this.title = title;
    }
  }

  /** Returns the header, or null if this is none of a known version. */
  static @Nullable LongHeader read(byte[] data, int at, int end) {
    ByteReader in = new ByteReader(Quic.NAME, data, at, end);
    try {
      int first = in.u8();
      int number = (int) in.u32();
      QuicVersion version = QuicVersion.of(number);
      if (first < 0x80 || (version == null && number != 0)) {
        return null;
      }
      byte[] destination = id(in);
      byte[] source = id(in);
      Type type =
          version == null
              ? Type.NEGOTIATION
              : Type.values()[((first >> 4) - (version == QuicVersion.V2 ? 1 : 0)) & 3];
      if (type == Type.NEGOTIATION || type == Type.RETRY) {
        boolean sound =
            type == Type.RETRY
                ? in.remaining() > Aead.TAG
                : in.hasRemaining() && in.remaining() % 4 == 0;
        return sound
            ? new LongHeader(type, version, destination, source, in.position(), end)
            : null;
      }
      in.skip(type == Type.INITIAL ? in.quicInteger() : 0);
      long length = in.quicInteger();
      return length < MIN_PROTECTED || length > 0xffff
          ? null
          : new LongHeader(
              type, version, destination, source, in.position(), in.position() + (int) length);
    } catch (Malformed e) {
      return null;
    }
  }

  /** Reads a connection id after its length. */
  static byte[] id(ByteReader in) throws Malformed {
    int length = in.u8();
    if (length > MAX_ID) {
      throw new Malformed(Quic.NAME, "a connection id is too long");
    }
    return Arrays.copyOfRange(in.data(), in.skip(length), in.position());
  }

  /** The versions that a Version Negotiation offers. */
  List<String> offered(byte[] data) {
    List<String> names = new ArrayList<>();
    for (int i = rest; i < end && names.size() < 32; i += 4) {
      names.add(QuicVersion.name(Wire.i32(data, i)));
    }
    return names;
  }
}
