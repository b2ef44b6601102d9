package dev.inspect.decoder.message.parse;

import org.jspecify.annotations.Nullable;

/**
 * Reads a stream of frames, each a header that states a length, and then that many bytes. A frame
 * that cannot be read costs only itself, as the next one's place is known.
 */
public abstract class FramedParser extends Parser {
  /** A frame this short is read where it lies, and is whole under any limit. */
  private static final int SHORT = Budget.SMALLEST_BODY;

  private final Body body;
  private boolean inFrame;
  private boolean continues;

  protected FramedParser(Channel channel) {
    super(channel);
    body = new Body(channel.account());
  }

  /**
   * Reads a header and calls {@link #expect}, or waits for more.
   *
   * @return where it stopped; the frame's bytes start there
   */
  protected abstract int header(byte[] data, int at, int end) throws Malformed;

  /** Takes a frame, or as much as was kept of it. {@code why} is null if its end came. */
  protected abstract void frame(Payload frame, @Nullable Cutoff why) throws Malformed;

  /** Is called last when the place is lost or the stream ends, for what spans several frames. */
  protected void lost(Cutoff why) {}

  protected final void expect(long length) {
    expect(length, false);
  }

  /** Announces a frame's bytes. If there is {@code more}, those after the next header join them. */
  protected final void expect(long length, boolean more) {
    body.expect(length);
    inFrame = true;
    continues = more;
  }

  @Override
  public final int parse(byte[] data, int at, int end) throws Malformed {
    int start = inFrame ? at : header(data, at, end);
    if (!inFrame) {
      return start;
    }
    long length = body.awaited();
    if (length <= SHORT && body.length() == 0 && !continues) {
      if (end - start < length) {
        return start;
      }
      body.expect(0);
      deliver(Payload.of(data, start, start + (int) length), null);
      return start + (int) length;
    }
    int stop = body.read(data, start, end);
    deliverIfEnded();
    return stop;
  }

  private void deliverIfEnded() {
    inFrame = body.awaited() > 0;
    if (!inFrame && !continues) {
      deliver(body.take(), null);
    }
  }

  private void deliver(Payload frame, @Nullable Cutoff why) {
    inFrame = false;
    continues = false;
    try {
      frame(frame, why);
    } catch (Malformed e) {
      // A gap has a record of its own.
      if (frame.missing() == 0 && !Cutoff.GAP.equals(why)) {
        channel.emit(e.toMessage().cut(why));
      }
    }
  }

  @Override
  public final boolean skip(long missing) {
    if (!inFrame || !body.skip(missing)) {
      return false;
    }
    deliverIfEnded();
    return true;
  }

  @Override
  public final void interrupt(byte[] data, int at, int end, Cutoff why) {
    super.interrupt(data, inFrame ? body.read(data, at, end) : at, end, why);
  }

  @Override
  public final void abandon(Cutoff why) {
    if (inFrame || continues) {
      deliver(body.take(), why);
    }
    lost(why);
  }
}
