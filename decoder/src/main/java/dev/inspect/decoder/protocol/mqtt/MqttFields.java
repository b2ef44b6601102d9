package dev.inspect.decoder.protocol.mqtt;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.Schema;

/** The fields of MQTT's packets. */
final class MqttFields {
  static final Schema SCHEMA = new Schema();

  static final Field ID = SCHEMA.add(Field.number("id", "The packet's id."));
  static final Field TOPIC =
      SCHEMA.add(
          Field.text("topic", "The topic of a `publish`, or the first filter of a subscription."));
  static final Field TOPICS =
      SCHEMA.add(
          Field.text("topics", "The filters of a `subscribe` or an `unsubscribe`.").repeated());
  static final Field QOS = SCHEMA.add(Field.number("qos", "The quality of service: 0, 1 or 2."));
  static final Field RETAIN = SCHEMA.add(Field.flag("retain", "The broker keeps the message."));
  static final Field DUPLICATE =
      SCHEMA.add(Field.flag("duplicate", "It may have been sent before."));
  static final Field VERSION = SCHEMA.add(Field.text("version", "`3.1`, `3.1.1` or `5`."));
  static final Field CLIENT_ID =
      SCHEMA.add(Field.text("client_id", "What the client calls itself."));
  static final Field USER = SCHEMA.add(Field.text("user", "Who logs in."));
  static final Field KEEP_ALIVE =
      SCHEMA.add(Field.number("keep_alive", "For how many seconds the client may be silent."));
  static final Field ERROR_CODE =
      SCHEMA.add(Field.number("error_code", "The code of a refusal or a failure."));
  static final Field PROPERTIES =
      SCHEMA.add(
          Field.map("properties", "The properties of version 5, a user's under their own names."));

  private MqttFields() {}
}
