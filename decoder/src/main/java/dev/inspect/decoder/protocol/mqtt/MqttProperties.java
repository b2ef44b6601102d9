package dev.inspect.decoder.protocol.mqtt;

import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.Secrets;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;

/** Reads the properties of version 5: their length, and then each one's number and value. */
final class MqttProperties {
  static final String TOPIC_ALIAS = "topic_alias";
  static final String REASON = "reason_string";

  private static final int MAX = 64;
  private static final int USER = 38;

  /** After a name comes its width, or v for a varint, s a string, b bytes and x a secret. */
  private static final Map<Integer, String> KNOWN = new HashMap<>();

  static {
    String table =
        "1 payload_format:1,2 message_expiry:4,3 content_type:s,8 response_topic:s,9 correlation_data:b,"
            + "11 subscription_id:v,17 session_expiry:4,18 assigned_client_id:s,19 server_keep_alive:2,"
            + "21 authentication_method:s,22 authentication_data:x,23 request_problem_information:1,"
            + "24 will_delay:4,25 request_response_information:1,26 response_information:s,"
            + "28 server_reference:s,31 reason_string:s,33 receive_maximum:2,34 topic_alias_maximum:2,"
            + "35 topic_alias:2,36 maximum_qos:1,37 retain_available:1,39 maximum_packet_size:4,"
            + "40 wildcards_available:1,41 subscription_ids_available:1,42 shared_subscriptions_available:1";
    for (String entry : table.split(",", -1)) {
      int space = entry.indexOf(' ');
      KNOWN.put(Integer.valueOf(entry.substring(0, space)), entry.substring(space + 1));
    }
  }

  private MqttProperties() {}

  static Map<String, String> read(ByteReader packet) throws Malformed {
    ByteReader in = packet.slice(packet.varint());
    Map<String, String> properties = new LinkedHashMap<>();
    while (in.hasRemaining()) {
      int id = in.u8();
      String known = KNOWN.get(id);
      if (known == null && id != USER) {
        throw new Malformed(Mqtt.NAME, "property " + id + " is not known");
      }
      String name = known == null ? in.string(in.u16()) : known.substring(0, known.length() - 2);
      String value = value(in, known == null ? 's' : known.charAt(known.length() - 1));
      if (properties.size() < MAX) {
        properties.merge(name, value, (first, next) -> Scan.shorten(first + ", " + next, 1024));
      }
    }
    return properties;
  }

  private static String value(ByteReader in, char type) throws Malformed {
    return switch (type) {
      case '1' -> String.valueOf(in.u8());
      case '2' -> String.valueOf(in.u16());
      case '4' -> String.valueOf(in.u32());
      case 'v' -> String.valueOf(in.varint());
      case 's' -> in.string(in.u16());
      default -> {
        int at = in.skip(in.u16());
        yield type == 'x' ? Secrets.MASK : HexFormat.of().formatHex(in.data(), at, in.position());
      }
    };
  }
}
