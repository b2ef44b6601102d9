package dev.inspect.decoder.message;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Origin;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Protocol;
import dev.inspect.decoder.message.parse.Session;

/** Shows everything as stream data. */
final class Unread extends Parser {
  static final Protocol PROTOCOL =
      new Protocol() {
        @Override
        public String name() {
          return "data";
        }

        @Override
        public Match recognize(Origin from, byte[] data, int at, int end) {
          return Match.NO;
        }

        @Override
        public Session open(Account account) {
          return Unread::new;
        }
      };

  Unread(Channel channel) {
    super(channel);
  }

  @Override
  public int parse(byte[] data, int at, int end) {
    channel.unparsed(data, at, end);
    return end;
  }
}
