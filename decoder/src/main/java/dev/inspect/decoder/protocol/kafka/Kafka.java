package dev.inspect.decoder.protocol.kafka;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Origin;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.message.parse.StreamProtocol;
import dev.inspect.decoder.record.Schema;
import java.util.List;

/**
 * Kafka. A reply does not say what it is, so it can be read only if its request was seen.
 *
 * <pre>
 * | length 4 | API 2 | version 2 | correlation id 4 | client's id | ...
 * | length 4 | correlation id 4 | ...
 * </pre>
 */
public final class Kafka implements StreamProtocol {
  static final String NAME = "kafka";
  static final int PORT = 9092;

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public Schema fields() {
    return KafkaFields.SCHEMA;
  }

  @Override
  public List<String> exampleStream() {
    return List.of(
        "\0\0\0\25\0\3\0\0\0\0\0\7\0\4kcat\0\0\0\1\0\1t",
        "\0\0\0\25\0\0\0\7\0\0\0\0\0\0\0\1\0\3\0\1t\0\0\0\0");
  }

  @Override
  public Match recognize(Origin from, byte[] data, int at, int end) {
    return from.sourcePort() == PORT && from.destinationPort() != PORT
        ? Match.NO
        : KafkaSignature.request(data, at, end, from.destinationPort() == PORT);
  }

  @Override
  public Session open(Account account) {
    return new KafkaConnection(account);
  }
}
