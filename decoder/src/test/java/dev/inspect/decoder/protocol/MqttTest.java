package dev.inspect.decoder.protocol;

import dev.inspect.decoder.message.Talk;
import org.junit.jupiter.api.Test;

class MqttTest {
  private static String packet(int first, String body) {
    return "" + (char) first + (char) body.length() + body;
  }

  private static String connect(int level) {
    return packet(0x10, "\0\4MQTT" + (char) level + "\2\0\74" + (level == 5 ? "\0" : "") + "\0\1c");
  }

  @Test
  void theVersionIsFoundInMidConnection() {
    Talk.late()
        .client(
            packet(0x30, "\0\3a/bhi")
                + packet(0x30, "\0\3a/b\0\1\2")
                + packet(0x32, "\0\3a/b\0\7\0hi"))
        .server(packet(0x40, "\0\7\207"))
        .client(packet(0x30, "\0\3a/b\0\1"))
        .shows(
            "body_len notes error",
            "publish|2",
            "publish|3",
            "publish|2|[taken for version 5]",
            "puback|not authorized",
            "publish|1");
  }

  @Test
  void anAliasStandsForItsTopic() {
    Talk.tcp()
        .client(connect(5) + packet(0x30, "\0\1t\3\43\0\1a") + packet(0x30, "\0\0\3\43\0\1b"))
        .server(packet(0x30, "\0\0\3\43\0\1c"))
        .shows(
            "summary",
            "connect|CONNECT c, MQTT 5",
            "publish|PUBLISH t",
            "publish|PUBLISH t",
            "publish|PUBLISH alias 1");
  }

  @Test
  void eachEndHasItsOwnIds() {
    Talk.calls()
        .client(connect(4))
        .server(packet(0x20, "\0\0") + packet(0x32, "\0\4a/17\0\1x"))
        .client(packet(0x82, "\0\1\0\1#\0") + packet(0x30, "\0\1t"))
        .server(packet(0x3a, "\0\4a/17\0\1x") + packet(0x90, "\0\1\200"))
        .client(packet(0x40, "\0\1") + packet(0xe0, ""))
        .shows(
            "operation outcome retries",
            "call|CONNECT|ok",
            "call|SUBSCRIBE #|failed",
            "call|PUBLISH a/{id}|ok|1");
  }

  @Test
  void aRefusalIsNamedInEachVersion() {
    Talk.tcp()
        .client(connect(5))
        .server(packet(0x20, "\0\1"))
        .shows("error", "connect", "connack|unacceptable protocol version");
    Talk.tcp()
        .client(connect(5))
        .server(packet(0x20, "\0\206\0"))
        .shows("error", "connect", "connack|bad user name or password");
  }
}
