package dev.inspect.decoder.message.parse;

/** One connection of a protocol: it holds what the two directions share. */
@FunctionalInterface
public interface Session {
  /** Makes the parser of one direction. */
  Parser parser(Channel channel);
}
