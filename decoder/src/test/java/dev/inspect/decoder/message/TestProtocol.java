package dev.inspect.decoder.message;

import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Origin;
import dev.inspect.decoder.message.parse.StreamProtocol;
import dev.inspect.decoder.record.Schema;
import java.util.List;

/** A protocol that only {@code --as} leads to. */
abstract class TestProtocol implements StreamProtocol {
  @Override
  public String name() {
    return "test";
  }

  @Override
  public Schema fields() {
    return new Schema();
  }

  @Override
  public List<String> exampleStream() {
    return List.of();
  }

  @Override
  public Match recognize(Origin from, byte[] data, int at, int end) {
    return Match.NO;
  }
}
