package dev.inspect.decoder.output;

import java.io.Flushable;
import java.io.IOException;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/**
 * Writes records in large blocks. {@link #print} never throws, so that no parser can mistake a
 * failed write for bad input: the failure is kept, and {@link #flush} throws it.
 */
public final class Printer implements Flushable {
  private static final int BLOCK = 1 << 16;

  private final OutputStream out;
  private final Buffer buffer = new Buffer(2 * BLOCK);
  private final Format format;
  private @Nullable IOException failure;

  public Printer(OutputStream out, Format.Factory format) {
    this.out = out;
    this.format = format.open(buffer);
  }

  /** Returns a printer that prints nothing. */
  public static Printer quiet() {
    return new Printer(OutputStream.nullOutputStream(), buffer -> report -> {});
  }

  public void print(Report report) {
    format.write(report);
    if (buffer.size >= BLOCK) {
      drain();
    }
  }

  @Override
  public void flush() throws IOException {
    drain();
    if (failure != null) {
      throw failure;
    }
  }

  private void drain() {
    try {
      if (failure == null && buffer.size > 0) {
        out.write(buffer.bytes, 0, buffer.size);
      }
    } catch (IOException e) {
      failure = e;
    }
    buffer.clear();
  }
}
