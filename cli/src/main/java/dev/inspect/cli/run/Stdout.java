package dev.inspect.cli.run;

import dev.inspect.capture.FileErrors;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** Standard output, which tells a reader that has left from a write that has failed. */
public final class Stdout extends OutputStream {
  public static final Stdout STREAM = new Stdout();

  /** The most that one write takes, since a channel copies it all to native memory first. */
  private static final int SLICE = 1 << 18;

  /** Nobody reads any more, as after {@code | head}. It ends the run, and is no failure. */
  public static final class Closed extends IOException {
    private static final long serialVersionUID = 1L;
  }

  private final FileChannel channel = new FileOutputStream(FileDescriptor.out).getChannel();
  private volatile boolean writing;
  private volatile long writingSince;

  private Stdout() {}

  @Override
  public void write(int b) throws IOException {
    write(new byte[] {(byte) b}, 0, 1);
  }

  @Override
  public void write(byte[] data, int at, int length) throws IOException {
    try {
      for (int done = 0; done < length; ) {
        writingSince = System.nanoTime();
        writing = true;
        ByteBuffer slice = ByteBuffer.wrap(data, at + done, Math.min(length - done, SLICE));
        while (slice.hasRemaining()) {
          // A parent such as Node.js may have made the pipe non-blocking.
          if (channel.write(slice) == 0) {
            LockSupport.parkNanos(1_000_000);
          }
        }
        done = slice.position() - at;
      }
    } catch (IOException e) {
      // The error's text depends on the locale, but a pipe has no other way to fail.
      boolean left = Descriptor.STDOUT != Descriptor.OTHER || e instanceof ClosedChannelException;
      throw left ? new Closed() : FileErrors.writing("the output", e);
    } finally {
      writing = false;
    }
  }

  /** Breaks off a write that has been blocked for longer than {@code patience}. */
  void abandonIfStuck(Duration patience) throws IOException {
    if (writing && System.nanoTime() - writingSince > patience.toNanos()) {
      Console.say("stdout is not being read, so the rest of the output is discarded");
      channel.close();
    }
  }
}
