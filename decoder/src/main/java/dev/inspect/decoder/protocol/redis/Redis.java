package dev.inspect.decoder.protocol.redis;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Origin;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.message.parse.StreamProtocol;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.Schema;
import java.util.List;

/** Redis's RESP2 and RESP3, with replication and the cluster bus. */
public final class Redis implements StreamProtocol {
  static final String NAME = "redis";
  private static final Schema FIELDS = new Schema();
  static final Field COMMAND =
      FIELDS.add(Field.text("command", "The command, in capitals; on its reply too."));
  static final Field ARGS =
      FIELDS.add(Field.text("args", "The first of its arguments.").repeated());
  static final Field ARG_COUNT =
      FIELDS.add(Field.number("arg_count", "How many arguments it has."));
  static final Field REPLY_TYPE =
      FIELDS.add(Field.text("reply_type", "The reply's RESP type, such as `bulk`."));
  static final Field VALUES =
      FIELDS.add(Field.text("values", "The first of the reply's values, flattened.").repeated());
  static final Field CHANNEL =
      FIELDS.add(
          Field.text("channel", "The channel of a published message, or of a subscription."));
  static final Field NODE = FIELDS.add(Field.text("node", "On the cluster bus: the sender's id."));

  private static final int PORT = 6379;
  private static final int SENTINEL_PORT = 26_379;

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public Schema fields() {
    return FIELDS;
  }

  @Override
  public List<String> exampleStream() {
    return List.of("*2\r\n$3\r\nGET\r\n$1\r\na\r\n", "$2\r\nhi\r\n");
  }

  @Override
  public List<String> aliases() {
    return List.of("resp");
  }

  static boolean isUsualPort(int port) {
    return port == PORT || port == SENTINEL_PORT;
  }

  @Override
  public Match recognize(Origin from, byte[] data, int at, int end) {
    if (isUsualPort(from.sourcePort()) && RespReader.startsValue(data, at, end)) {
      return Match.YES;
    }
    if (isUsualPort(from.destinationPort()) && from.startSeen() && Character.isLetter(data[at])) {
      return Match.YES;
    }
    return RespReader.startsArray(data, at, end)
        .or(Match.prefix("+PONG\r\n", data, at, end))
        .or(ClusterBus.startsMessage(data, at, end));
  }

  @Override
  public Session open(Account account) {
    RedisConnection connection = new RedisConnection(account);
    return channel -> new RespReader(channel, connection);
  }
}
