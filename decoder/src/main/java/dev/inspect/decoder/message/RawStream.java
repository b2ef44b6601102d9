package dev.inspect.decoder.message;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Origin;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.message.parse.StreamProtocol;
import dev.inspect.decoder.record.Schema;
import java.util.List;

/** The protocol that reads nothing, so that everything is shown as data. */
public final class RawStream implements StreamProtocol {
  public static final RawStream PROTOCOL = new RawStream();

  private RawStream() {}

  @Override
  public String name() {
    return "data";
  }

  @Override
  public Schema fields() {
    return new Schema();
  }

  @Override
  public List<String> exampleStream() {
    return List.of("anything", "at all");
  }

  @Override
  public Match recognize(Origin from, byte[] data, int at, int end) {
    return Match.NO;
  }

  @Override
  public Session open(Account account) {
    return channel ->
        new Parser(channel) {
          @Override
          public int parse(byte[] data, int at, int end) {
            channel.unparsed(data, at, end);
            return end;
          }
        };
  }

  @Override
  public List<String> recordNames() {
    return List.of();
  }
}
