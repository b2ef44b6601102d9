package dev.inspect.cli.run;

import dev.inspect.capture.FileErrors;
import java.io.FileDescriptor;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.ClosedChannelException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Standard output, which tells a reader that has left from a write that has failed. */
public final class Stdout extends OutputStream {
  public static final Stdout STREAM = new Stdout();

  /** Nobody reads any more, as after {@code | head}. It ends the run, and is no failure. */
  public static final class Closed extends IOException {
    private static final long serialVersionUID = 1L;
  }

  private final AbandonableOutput out = new AbandonableOutput(FileDescriptor.out);
  private @Nullable Runnable onLeaving;
  private boolean left;

  private Stdout() {}

  /**
   * Lets the run outlive the reader. In place of {@link Closed}, {@code action} is run once, and
   * the rest of the output is discarded.
   */
  public void outliveReader(Runnable action) {
    onLeaving = action;
  }

  @Override
  public void write(int b) throws IOException {
    write(new byte[] {(byte) b}, 0, 1);
  }

  @Override
  public void write(byte[] data, int at, int length) throws IOException {
    try {
      if (!left) {
        out.write(data, at, length);
      }
    } catch (IOException e) {
      boolean brokenOff = e instanceof ClosedChannelException;
      // The error's text depends on the locale, but a pipe has no other way to fail.
      if (Descriptor.STDOUT == Descriptor.OTHER && !brokenOff) {
        throw FileErrors.writing("the output", e);
      }
      if (brokenOff) {
        Console.say("stdout is not being read, so the rest of the output is discarded");
      }
      if (onLeaving == null) {
        throw new Closed();
      }
      left = true;
      onLeaving.run();
    }
  }

  /** Breaks off a write that has been blocked for longer than {@code patience}. */
  void abandonIfStuck(Duration patience) throws IOException {
    out.abandonIfStuck(patience);
  }
}
