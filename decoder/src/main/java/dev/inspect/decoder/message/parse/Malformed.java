package dev.inspect.decoder.message.parse;

import static java.util.Objects.requireNonNull;

/** Bytes that break their protocol. It is reported, and reading resumes at the next message. */
public final class Malformed extends Exception {
  private static final long serialVersionUID = 1L;

  private final String protocol;

  public Malformed(String protocol, String problem) {
    // Bad input is common, and where we noticed it is of no interest.
    super(problem, null, false, false);
    this.protocol = protocol;
  }

  public Message toMessage() {
    return Message.error(protocol, requireNonNull(getMessage()));
  }
}
