package dev.inspect.cli.run;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** A standard stream whose blocked write another thread can break off. */
final class AbandonableOutput {
  /** The most that one write takes, since a channel copies it all to native memory first. */
  private static final int SLICE = 1 << 18;

  private final FileChannel channel;
  private volatile boolean writing;
  private volatile long writingSince;

  AbandonableOutput(FileDescriptor descriptor) {
    channel = new FileOutputStream(descriptor).getChannel();
  }

  void write(byte[] data, int at, int length) throws IOException {
    // A channel would take the caller's interrupt for an order to close.
    boolean interrupted = Thread.interrupted();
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
    } finally {
      writing = false;
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Closes the stream if a write has been blocked for longer than {@code patience}. */
  void abandonIfStuck(Duration patience) throws IOException {
    if (writing && System.nanoTime() - writingSince > patience.toNanos()) {
      channel.close();
    }
  }
}
