package dev.inspect.decoder.protocol.mongodb;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Origin;
import dev.inspect.decoder.message.parse.Requests;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.message.parse.StreamProtocol;
import dev.inspect.decoder.record.Schema;
import java.util.List;

/**
 * MongoDB. Numbers are little-endian.
 *
 * <pre>
 * | length 4, which counts itself | id 4 | id that it answers 4 | opcode 4 | ...
 * </pre>
 */
public final class Mongodb implements StreamProtocol {
  static final String NAME = "mongodb";

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public List<String> aliases() {
    return List.of("mongo");
  }

  @Override
  public Schema fields() {
    return MongoFields.SCHEMA;
  }

  @Override
  public List<String> exampleStream() {
    return List.of(
        "\46\0\0\0\1\0\0\0\0\0\0\0\335\7\0\0\0\0\0\0\0\21\0\0\0\2find\0\2\0\0\0a\0\0",
        "\42\0\0\0\2\0\0\0\1\0\0\0\335\7\0\0\0\0\0\0\0\15\0\0\0\20ok\0\1\0\0\0\0");
  }

  @Override
  public Match recognize(Origin from, byte[] data, int at, int end) {
    return MongoHeader.starts(data, at, end);
  }

  @Override
  public Session open(Account account) {
    Requests<MongoRequest> waiting = new Requests<>(account);
    return channel -> new MongoReader(channel, waiting);
  }
}
