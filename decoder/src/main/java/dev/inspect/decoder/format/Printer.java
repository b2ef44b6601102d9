package dev.inspect.decoder.format;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.record.TypedRecord;
import dev.inspect.decoder.text.Buffer;
import java.io.IOException;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/**
 * Writes records in large blocks. {@link #accept} never throws, so that no parser can mistake a
 * failed write for bad input: the failure is kept, and {@link #flush} throws it.
 */
public final class Printer implements RecordSink {
  private static final int BLOCK = 1 << 16;

  private final OutputStream out;
  private final Buffer buffer = new Buffer(2 * BLOCK);
  private final Format format;
  private @Nullable IOException failure;
  private boolean empty = true;

  public Printer(OutputStream out, Format.Factory format) {
    this.out = out;
    this.format = format.open(buffer);
  }

  @Override
  public void accept(TypedRecord record) {
    empty = false;
    format.write(record);
    if (buffer.size() >= BLOCK) {
      drain();
    }
  }

  /** Returns a fork of the format, if it allows one. */
  public @Nullable ForkableFormat fork(Buffer other) {
    return format instanceof ForkableFormat forkable ? forkable.fork(other) : null;
  }

  /** Writes records that a fork has formatted. */
  public void write(Buffer formatted) throws IOException {
    empty = false;
    drain();
    send(formatted);
    flush();
  }

  /** Whether no record has come. */
  public boolean isEmpty() {
    return empty;
  }

  @Override
  public void flush() throws IOException {
    drain();
    if (failure != null) {
      throw failure;
    }
  }

  private void drain() {
    send(buffer);
    buffer.clear();
  }

  private void send(Buffer bytes) {
    try {
      if (failure == null && bytes.size() > 0) {
        out.write(bytes.array(), 0, bytes.size());
      }
    } catch (IOException e) {
      failure = e;
    }
  }

  @Override
  public boolean reads(Field field) {
    return format.reads(field);
  }

  @Override
  public void finish() throws IOException {
    flush();
  }
}
