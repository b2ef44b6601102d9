package dev.inspect.capture;

import java.io.Closeable;
import java.io.IOException;
import java.util.function.Consumer;

/** Where frames come from. One thread reads; any thread may call {@link #stop}. */
public interface FrameSource extends Closeable {
  /** The longest that a waiting source goes without calling {@link Idle#run}. */
  int IDLE_MILLIS = 50;

  /** What the reader does while no frame is ready: flush its output, expire its flows. */
  @FunctionalInterface
  interface Idle {
    void run() throws IOException;
  }

  /**
   * Waits for the next frame and points {@code frame} at it. A source that must wait calls {@code
   * idle} on this thread, first before it blocks and then every {@link #IDLE_MILLIS}.
   *
   * @return false at the end, and once a stopped source has given up what it had captured
   */
  boolean next(Frame frame, Idle idle) throws IOException;

  default boolean next(Frame frame) throws IOException {
    return next(frame, () -> {});
  }

  /** Asks the source to end soon. It does not block, and may be called more than once. */
  void stop();

  /** Whether frames carry the present time, so that the wall clock may stand in between them. */
  default boolean live() {
    return false;
  }

  /** Whether frames are passing this host's interfaces now, so that its sockets bear on them. */
  default boolean onHost() {
    return false;
  }

  /** Whether frames may still be on their way, as they are live and in a pipe. */
  default boolean ongoing() {
    return live();
  }

  /** Has the text of each TLS key log among the frames given to a listener, as it is read. */
  default void onKeyLog(Consumer<byte[]> listener) {}

  /** The link that the first frame is likely to have, for a file that must name one at once. */
  default Link expectedLink() {
    return new Link(Link.ETHERNET, null);
  }

  /** Whether every frame is sure to have the same {@link Link}. */
  default boolean singleLink() {
    return false;
  }

  /** Whether it starts within a capture that has already shown more than one {@link Link}. */
  default boolean severalLinks() {
    return false;
  }

  /** How many frames were lost so far because the reader was too slow. Any thread may ask. */
  default long dropped() {
    return 0;
  }

  /** Adds what else this source counted. It is called before {@link #close}. */
  default void summarize(Summary summary) {}
}
