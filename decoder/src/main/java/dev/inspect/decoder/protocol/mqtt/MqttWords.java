package dev.inspect.decoder.protocol.mqtt;

import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.MessageFields;
import dev.inspect.decoder.message.parse.Secrets;
import dev.inspect.decoder.protocol.mqtt.MqttPacket.PacketType;
import dev.inspect.decoder.record.FieldVisitor;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Puts a packet into words and fields. */
final class MqttWords {
  private static final int FAILURE = 0x80;

  /** Why a broker refuses a connection before version 5, from 1. */
  private static final List<String> REFUSALS =
      List.of(
          "unacceptable protocol version",
          "identifier rejected",
          "server unavailable",
          "bad user name or password",
          "not authorized");

  /** The reasons of version 5, from {@link #FAILURE}. */
  private static final List<String> FAILURES =
      List.of(
          ("unspecified error,malformed packet,protocol error,implementation specific error,"
                  + "unsupported protocol version,client identifier not valid,bad user name or password,"
                  + "not authorized,server unavailable,server busy,banned,server shutting down,"
                  + "bad authentication method,keep alive timeout,session taken over,topic filter invalid,"
                  + "topic name invalid,packet identifier in use,packet identifier not found,"
                  + "receive maximum exceeded,topic alias invalid,packet too large,message rate too high,"
                  + "quota exceeded,administrative action,payload format invalid,retain not supported,"
                  + "QoS not supported,use another server,server moved,shared subscriptions not supported,"
                  + "connection rate exceeded,maximum connect time,subscription identifiers not supported,"
                  + "wildcard subscriptions not supported")
              .split(",", -1));

  private static final Map<Integer, String> REMARKS =
      Map.of(
          4,
          "with will",
          16,
          "no matching subscribers",
          17,
          "no subscription existed",
          24,
          "continue",
          25,
          "again");

  private MqttWords() {}

  static Message message(MqttPacket packet) {
    Message message =
        packet.type == PacketType.CONNECT
            ? connect(packet)
            : packet.type == PacketType.PUBLISH ? publish(packet) : other(packet);
    if (packet.id >= 0) {
      message.with(MqttFields.ID, packet.id);
    }
    return message
        .with(MqttFields.TOPIC, packet.topics.isEmpty() ? "" : packet.topics.get(0))
        .with(out -> properties(packet.properties, out))
        .details(() -> details(packet));
  }

  private static Message connect(MqttPacket packet) {
    String version =
        packet.level == 3 ? "3.1" : packet.level == 4 ? "3.1.1" : String.valueOf(packet.level);
    String words =
        ("CONNECT " + packet.client).strip()
            + ", MQTT "
            + version
            + (packet.user.isEmpty() ? "" : ", user " + packet.user);
    Message message =
        packet.password == null
            ? new Message(Mqtt.NAME, "connect", words)
            : new Message(Mqtt.NAME, "connect", words + ", password " + Secrets.MASK)
                .secret(words + ", password " + packet.password);
    return message
        .with(MqttFields.VERSION, version)
        .with(MqttFields.CLIENT_ID, packet.client)
        .with(MqttFields.USER, packet.user)
        .with(MqttFields.KEEP_ALIVE, packet.keepAlive);
  }

  private static Message publish(MqttPacket packet) {
    String topic = packet.topics.get(0);
    String words =
        "PUBLISH "
            + (topic.isEmpty()
                ? "alias " + packet.properties.getOrDefault(MqttProperties.TOPIC_ALIAS, "?")
                : topic)
            + (packet.qos == 0 ? "" : ", QoS " + packet.qos)
            + (packet.retain ? ", retain" : "")
            + (packet.duplicate ? ", again" : "");
    return new Message(Mqtt.NAME, "publish", words)
        .with(MqttFields.QOS, packet.qos)
        .flag(MqttFields.RETAIN, packet.retain)
        .flag(MqttFields.DUPLICATE, packet.duplicate)
        .note(packet.guessed ? "taken for version 5" : null)
        .payload(requireNonNull(packet.payload));
  }

  private static Message other(MqttPacket packet) {
    List<String> parts = new ArrayList<>(packet.topics);
    int failure = 0;
    for (int code : packet.codes) {
      boolean fails = code >= FAILURE || (packet.type == PacketType.CONNACK && code > 0);
      failure = failure == 0 && fails ? code : failure;
      parts.add(
          fails
              ? failure(code)
              : packet.type == PacketType.SUBACK ? "QoS " + code : REMARKS.getOrDefault(code, ""));
    }
    parts.add(packet.sessionPresent ? "session present" : "");
    parts.add(packet.properties.getOrDefault(MqttProperties.REASON, ""));
    parts.removeIf(String::isEmpty);
    Message message =
        new Message(
                Mqtt.NAME,
                packet.type.word(),
                (packet.type + " " + String.join(", ", parts)).strip())
            .with(MqttFields.TOPICS, packet.topics);
    return failure == 0
        ? message
        : message
            .with(MessageFields.ERROR, failure(failure))
            .with(MqttFields.ERROR_CODE, failure)
            .failed(true);
  }

  private static String failure(int code) {
    List<String> names = code >= FAILURE ? FAILURES : REFUSALS;
    int index = code - (code >= FAILURE ? FAILURE : 1);
    return index < names.size() ? names.get(index) : "code " + code;
  }

  private static void properties(Map<String, String> properties, FieldVisitor out) {
    if (!properties.isEmpty() && out.wants(MqttFields.PROPERTIES)) {
      out.beginObject(MqttFields.PROPERTIES);
      properties.forEach(out::entry);
      out.endObject();
    }
  }

  private static List<String> details(MqttPacket packet) {
    List<String> lines = new ArrayList<>();
    if (!packet.will.isEmpty()) {
      lines.add("will: " + packet.will);
    }
    packet.properties.forEach((name, value) -> lines.add(name + ": " + value));
    return lines;
  }
}
