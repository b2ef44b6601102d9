package dev.inspect.decoder.protocol.mqtt;

import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Scan;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One packet, taken apart. */
final class MqttPacket {
  /** In the order of their numbers, from 1. */
  enum PacketType {
    CONNECT,
    CONNACK,
    PUBLISH,
    PUBACK,
    PUBREC,
    PUBREL,
    PUBCOMP,
    SUBSCRIBE,
    SUBACK,
    UNSUBSCRIBE,
    UNSUBACK,
    PINGREQ,
    PINGRESP,
    DISCONNECT,
    AUTH;

    private static final List<PacketType> ALL = List.of(values());

    String word() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  static final int UNKNOWN = 0;
  static final int V5 = 5;
  private static final int MAX_LISTED = 64;

  // The flags of a CONNECT.
  private static final int WILL = 4;
  private static final int PASSWORD = 64;
  private static final int USER = 128;

  final PacketType type;
  final int qos;
  final boolean duplicate;
  final boolean retain;

  /** The protocol's level, which the packet may show where it was not known. */
  int level;

  int id = -1;
  final List<String> topics = new ArrayList<>(1);
  final List<Integer> codes = new ArrayList<>(0);
  Map<String, String> properties = Map.of();
  @Nullable Payload payload;

  /** Whether it took a guess to tell a message's properties from its payload. */
  boolean guessed;

  String client = "";
  String user = "";
  @Nullable String password;
  String will = "";
  int keepAlive;
  boolean sessionPresent;

  MqttPacket(int first, Payload frame, int known) throws Malformed {
    type = PacketType.ALL.get((first >> 4) - 1);
    qos = first >> 1 & 3;
    duplicate = (first & 8) != 0;
    retain = (first & 1) != 0;
    level = known;
    ByteReader in = new ByteReader(Mqtt.NAME, frame);
    switch (type) {
      case CONNECT -> connect(in);
      case PUBLISH -> publish(in, frame);
      case SUBSCRIBE, UNSUBSCRIBE -> subscribe(in);
      case SUBACK, UNSUBACK -> granted(in);
      case CONNACK -> {
        sessionPresent = (in.u8() & 1) != 0;
        codes.add(in.u8());
        // A broker that lacks version 5 refuses it in its own.
        level = in.hasRemaining() ? V5 : level == UNKNOWN || level == V5 ? 4 : level;
        properties = in.hasRemaining() ? MqttProperties.read(in) : properties;
      }
      case PINGREQ, PINGRESP -> {}
      case DISCONNECT, AUTH -> reason(in);
      default -> {
        id = in.u16();
        reason(in);
      }
    }
  }

  private static String string(ByteReader in) throws Malformed {
    return in.string(in.u16());
  }

  /** Only version 5 has a reason, and it may leave out one that means success. */
  private void reason(ByteReader in) throws Malformed {
    if (in.hasRemaining()) {
      level = V5;
      codes.add(in.u8());
      properties = in.hasRemaining() ? MqttProperties.read(in) : properties;
    }
  }

  private void connect(ByteReader in) throws Malformed {
    string(in);
    // A bridge sets the top bit.
    level = in.u8() & 0x7f;
    int flags = in.u8();
    keepAlive = in.u16();
    properties = level == V5 ? MqttProperties.read(in) : properties;
    client = string(in);
    if ((flags & WILL) != 0) {
      in.skip(level == V5 ? in.varint() : 0);
      will = string(in);
      in.skip(in.u16());
    }
    // Version 3.1 lets a packet end before the strings that its flags promise.
    user = (flags & USER) != 0 && in.hasRemaining() ? string(in) : "";
    password = (flags & PASSWORD) != 0 && in.hasRemaining() ? string(in) : null;
  }

  private void publish(ByteReader in, Payload frame) throws Malformed {
    topics.add(string(in));
    id = qos > 0 ? in.u16() : -1;
    level = level == UNKNOWN && topics.get(0).isEmpty() ? V5 : level;
    guessed = level == UNKNOWN && hasProperties(in);
    properties = level == V5 || guessed ? MqttProperties.read(in) : properties;
    long length = frame.length() - (in.position() - frame.at());
    payload = new Payload(frame.data(), in.position(), in.remaining(), length, frame.missing());
  }

  /** Whether sound properties come next. That none do is believed only if text follows. */
  private static boolean hasProperties(ByteReader in) {
    int end = in.position() + in.remaining();
    ByteReader ahead = new ByteReader(Mqtt.NAME, in.data(), in.position(), end);
    try {
      return !MqttProperties.read(ahead).isEmpty()
          || (ahead.hasRemaining() && Scan.isText(in.data(), ahead.position(), end));
    } catch (Malformed e) {
      return false;
    }
  }

  private void subscribe(ByteReader in) throws Malformed {
    id = in.u16();
    if (level == UNKNOWN && in.remaining() > 1) {
      // A filter's length starts with a zero, and is not zero.
      level = in.peek() != 0 || in.data()[in.position() + 1] == 0 ? V5 : 4;
    }
    properties = level == V5 ? MqttProperties.read(in) : properties;
    while (in.hasRemaining() && topics.size() < MAX_LISTED) {
      topics.add(string(in));
      in.skip(type == PacketType.SUBSCRIBE ? 1 : 0);
    }
  }

  private void granted(ByteReader in) throws Malformed {
    id = in.u16();
    properties = level == V5 ? MqttProperties.read(in) : properties;
    while (in.hasRemaining() && codes.size() < MAX_LISTED) {
      codes.add(in.u8());
    }
  }
}
