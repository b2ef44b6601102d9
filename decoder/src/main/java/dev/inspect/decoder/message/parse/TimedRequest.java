package dev.inspect.decoder.message.parse;

import dev.inspect.capture.Frame;

/** A request that knows when it and its reply began, which divides its call into phases. */
public class TimedRequest extends Request {
  private final long began;
  private long replyBegan = Frame.NO_TIME;

  public TimedRequest(long time, String label) {
    super(time, label);
    began = time;
  }

  public final long began() {
    return began;
  }

  /** Notes the start of a reply. A later one takes the place of an interim one. */
  public final void replyAt(long time) {
    replyBegan = time;
  }

  /** When the reply began, or {@link Frame#NO_TIME}. */
  public final long replyBegan() {
    return replyBegan;
  }
}
