package dev.inspect.decoder.message.parse;

/** A header that a client may send before any protocol, even one that {@code --as} names. */
public interface Preamble extends StreamProtocol {
  /** Returns a session that reads the header, and then hands over to {@code next}. */
  Session before(Session next);
}
