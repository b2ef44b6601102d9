package dev.inspect.decoder.protocol.mqtt;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Origin;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.message.parse.StreamProtocol;
import dev.inspect.decoder.record.Schema;
import java.util.List;

/**
 * MQTT (OASIS, versions 3.1.1 and 5.0).
 *
 * <pre>
 * | type 4 bits, flags 4 bits | length, a varint of up to 4 bytes | ...
 * </pre>
 */
public final class Mqtt implements StreamProtocol {
  static final String NAME = "mqtt";
  private static final int PORT = 1883;

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public Schema fields() {
    return MqttFields.SCHEMA;
  }

  @Override
  public List<String> exampleStream() {
    return List.of(
        "\20\16\0\4MQTT\5\2\0\74\0\0\1c",
        "\40\3\0\0\0",
        "\62\15\0\3a/b\0\1\3\43\0\1hi\202\7\0\2\0\0\1#\1",
        "\100\3\0\1\20\220\4\0\2\0\1");
  }

  @Override
  public Match recognize(Origin from, byte[] data, int at, int end) {
    if (data[at] == MqttSignature.CONNECT) {
      return MqttSignature.connect(data, at, end);
    }
    boolean usual = from.sourcePort() == PORT || from.destinationPort() == PORT;
    return Match.of((usual || !from.startSeen()) && MqttSignature.isSegment(data, at, end, usual));
  }

  @Override
  public Session open(Account account) {
    return new MqttConnection(account);
  }
}
