package dev.inspect.decoder.protocol.quic;

import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.MessageFields;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.protocol.quic.QuicSender.Level;
import dev.inspect.decoder.protocol.tls.Handshake;
import dev.inspect.decoder.protocol.tls.TlsAlerts;
import java.util.List;

/** Reads the frames of a connection's opened packets (RFC 9000, section 19). */
final class QuicFrames {
  private static final int PADDING = 0x00;
  private static final int PING = 0x01;
  private static final int ACK = 0x02;
  private static final int ACK_ECN = 0x03;
  private static final int RESET_STREAM = 0x04;
  private static final int STOP_SENDING = 0x05;
  private static final int CRYPTO = 0x06;
  private static final int NEW_TOKEN = 0x07;
  private static final int STREAM = 0x08;
  private static final int NEW_CONNECTION_ID = 0x18;
  private static final int PATH_CHALLENGE = 0x1a;
  private static final int PATH_RESPONSE = 0x1b;
  private static final int CLOSE = 0x1c;
  private static final int APPLICATION_CLOSE = 0x1d;
  private static final int HANDSHAKE_DONE = 0x1e;
  private static final int IMMEDIATE_ACK = 0x1f;
  private static final int RESET_STREAM_AT = 0x24;
  private static final int DATAGRAM = 0x30;
  private static final int SIZED_DATAGRAM = 0x31;
  private static final int ACK_FREQUENCY = 0xaf;

  private static final int FIN = 0x01;
  private static final int HAS_LENGTH = 0x02;
  private static final int HAS_OFFSET = 0x04;

  /** Error codes from here on are TLS alerts. */
  private static final int CRYPTO_ERROR = 0x100;

  private static final List<String> ERRORS =
      List.of(
          "NO_ERROR",
          "INTERNAL_ERROR",
          "CONNECTION_REFUSED",
          "FLOW_CONTROL_ERROR",
          "STREAM_LIMIT_ERROR",
          "STREAM_STATE_ERROR",
          "FINAL_SIZE_ERROR",
          "FRAME_ENCODING_ERROR",
          "TRANSPORT_PARAMETER_ERROR",
          "CONNECTION_ID_LIMIT_ERROR",
          "PROTOCOL_VIOLATION",
          "INVALID_TOKEN",
          "APPLICATION_ERROR",
          "CRYPTO_BUFFER_EXCEEDED",
          "KEY_UPDATE_ERROR",
          "AEAD_LIMIT_REACHED",
          "NO_VIABLE_PATH",
          "VERSION_NEGOTIATION_ERROR");

  final QuicStreams streams;
  private final Handshake handshake;
  private boolean complained;

  QuicFrames(Handshake handshake, QuicStreams streams) {
    this.handshake = handshake;
    this.streams = streams;
  }

  void read(QuicSender sender, Level level, byte[] packet) {
    Channel channel = requireNonNull(sender.channel);
    ByteReader in = new ByteReader(Quic.NAME, packet, 0, packet.length);
    try {
      while (in.hasRemaining()) {
        long type = in.quicInteger();
        if (type != PADDING) {
          frame(channel, sender, level, (int) Math.min(type, Integer.MAX_VALUE), in);
        }
      }
    } catch (Malformed e) {
      // An extension that we lack would be in every packet.
      if (!complained) {
        channel.emit(e.toMessage().decrypted(level != Level.INITIAL));
      }
      complained = true;
    }
    streams.giveUpOldHoles(channel.now());
  }

  private void frame(Channel channel, QuicSender sender, Level level, int type, ByteReader in)
      throws Malformed {
    switch (type) {
      case PING, HANDSHAKE_DONE, IMMEDIATE_ACK -> {}
      case ACK, ACK_ECN -> {
        skip(in, 2);
        long ranges = Math.min(in.quicInteger(), in.remaining());
        skip(in, 1 + 2 * ranges + (type == ACK_ECN ? 3 : 0));
      }
      case CRYPTO -> {
        long offset = in.quicInteger();
        sender
            .handshake(level)
            .add(offset, in.data(), in.skip(in.quicInteger()), in.position(), channel.now());
      }
      case CLOSE, APPLICATION_CLOSE -> close(channel, sender, level, type == CLOSE, in);
      default -> {
        if (level == Level.INITIAL || level == Level.HANDSHAKE) {
          throw new Malformed(
              Quic.NAME, "a frame of type " + type + " comes before the handshake's end");
        }
        applicationFrame(channel, sender, level == Level.EARLY, type, in);
      }
    }
  }

  private void applicationFrame(
      Channel channel, QuicSender sender, boolean early, int type, ByteReader in) throws Malformed {
    if ((type & ~7) == STREAM) {
      long id = in.quicInteger();
      long offset = (type & HAS_OFFSET) == 0 ? 0 : in.quicInteger();
      int at = in.skip((type & HAS_LENGTH) == 0 ? in.remaining() : in.quicInteger());
      streams.data(
          sender, id, early, offset, Payload.of(in.data(), at, in.position()), (type & FIN) != 0);
      return;
    }
    switch (type) {
      case RESET_STREAM -> {
        streams.reset(sender, in.quicInteger(), in.quicInteger(), true);
        skip(in, 1);
      }
      case STOP_SENDING -> streams.reset(sender, in.quicInteger(), in.quicInteger(), false);
      case NEW_TOKEN -> in.skip(in.quicInteger());
      case NEW_CONNECTION_ID -> {
        skip(in, 2);
        sender.addId(LongHeader.id(in), channel, true);
        in.skip(16);
      }
      case PATH_CHALLENGE, PATH_RESPONSE -> in.skip(8);
      case DATAGRAM, SIZED_DATAGRAM -> {
        int at = in.skip(type == DATAGRAM ? in.remaining() : in.quicInteger());
        Payload content = Payload.of(in.data(), at, in.position());
        channel.emit(
            new Message(Quic.NAME, "datagram", "datagram").payload(content).decrypted(true));
      }
      // Limits, complaints of them, and the retiring of an id.
      case 0x10, 0x12, 0x13, 0x14, 0x16, 0x17, 0x19 -> skip(in, 1);
      case 0x11, 0x15 -> skip(in, 2);
      case RESET_STREAM_AT, ACK_FREQUENCY -> skip(in, 4);
      default ->
          throw new Malformed(
              Quic.NAME, "a frame of the unknown type " + type + " hides the rest of its packet");
    }
  }

  private static void skip(ByteReader in, long integers) throws Malformed {
    for (long i = 0; i < integers; i++) {
      var unused = in.quicInteger();
    }
  }

  private void close(
      Channel channel, QuicSender sender, Level level, boolean transport, ByteReader in)
      throws Malformed {
    long code = in.quicInteger();
    skip(in, transport ? 1 : 0);
    String reason = Scan.shorten(in.string(in.quicInteger()), 1024);
    if (sender.closed) {
      return;
    }
    sender.closed = true;
    streams.end();
    boolean decrypted = level != Level.INITIAL;
    boolean alerts = transport && code >> 8 == CRYPTO_ERROR >> 8;
    if (alerts) {
      handshake.alert(channel, TlsAlerts.alert(2, (int) code - CRYPTO_ERROR).decrypted(decrypted));
    }
    String name =
        !transport
            ? streams.errorName(code)
            : alerts
                ? "CRYPTO_ERROR"
                : code < ERRORS.size() ? ERRORS.get((int) code) : String.valueOf(code);
    Message message =
        new Message(Quic.NAME, "close", "close " + name + (reason.isEmpty() ? "" : ": " + reason))
            .with(Quic.CODE, code)
            .with(MessageFields.ERROR, name)
            .with(Quic.REASON, reason)
            .failed(code != 0 && !name.endsWith("NO_ERROR"));
    handshake.alert(channel, message.decrypted(decrypted));
  }
}
