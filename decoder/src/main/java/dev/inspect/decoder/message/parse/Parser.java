package dev.inspect.decoder.message.parse;

import org.jspecify.annotations.Nullable;

/**
 * Reads one direction of a connection. What it leaves unread is offered again with what follows.
 */
public abstract class Parser {
  /** The most that a parser may leave unread: the longest line, or the largest unit read whole. */
  public static final int MAX_UNREAD = 128 << 10;

  /** What comes just before a place where reading might resume. */
  public enum After {
    /** The end of a segment, or a gap. Most messages start a segment. */
    SEGMENT,
    LINE,
    OTHER
  }

  protected final Channel channel;

  /** How many of the unread bytes are known to hold no line feed. */
  private int searched;

  protected Parser(Channel channel) {
    this.channel = channel;
  }

  /**
   * Reads one step, such as a header or part of a body, from at least one byte.
   *
   * @return where it stopped, which is {@code at} only to wait for more or after a hand-over
   */
  public abstract int parse(byte[] data, int at, int end) throws Malformed;

  /** Passes over missing bytes if they lie within one body, and says whether they did. */
  public boolean skip(long missing) {
    return false;
  }

  /** Emits what there is of an unfinished message, noting {@code why}, and forgets it. */
  public void abandon(Cutoff why) {}

  /** Says whether a message starts here, after the place in the stream was lost. */
  public Match resumesAt(byte[] data, int at, int end, After after) {
    return Match.of(after == After.SEGMENT);
  }

  /** Gives up on the message being read. It gets what was left unread, which may be nothing. */
  public void interrupt(byte[] data, int at, int end, Cutoff why) {
    abandon(why);
    channel.unparsed(data, at, end);
  }

  /** Ends the stream or the datagram, which is {@code closed} if its sender ended it. */
  public void end(byte[] data, int at, int end, boolean closed) {
    interrupt(data, at, end, Cutoff.ENDED);
  }

  /** Is called when the time given to {@link Channel#wakeAt} has come. */
  public void wake() {}

  /** The protocol to start afresh after memory is reclaimed, if an upgrade led to this parser. */
  public @Nullable StreamProtocol upgraded() {
    return null;
  }

  /** Finds the next line feed, or -1, and does not search the same bytes again on the next call. */
  protected final int lineFeed(byte[] data, int at, int end) {
    int found = Scan.indexOf(data, Math.min(at + searched, end), end, '\n');
    searched = found < 0 ? end - at : 0;
    return found;
  }

  /** Is called when the bytes that were left unread will not be offered again. */
  public final void forgetUnread() {
    searched = 0;
  }
}
