package dev.inspect.decoder.message.parse;

import dev.inspect.decoder.record.Synopsis;
import dev.inspect.decoder.text.Utf8;

/** Gives the packet view the words of a datagram's message. */
public final class Synopses {
  private Synopses() {}

  /** Writes a title of our own and the masked summary, and returns true. */
  public static boolean write(String title, Message message, Synopsis out) {
    byte[] text = Utf8.encode(message.summary(true));
    out.words(title)
        .words(" ")
        .severity(message.failed() ? Synopsis.Severity.ERROR : Synopsis.Severity.NONE)
        .text(text, 0, text.length)
        .severity(Synopsis.Severity.NONE);
    return true;
  }
}
