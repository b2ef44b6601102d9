package dev.inspect.decoder.parallel;

import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.format.ForkableFormat;
import dev.inspect.decoder.format.Printer;
import dev.inspect.decoder.text.Buffer;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicReference;

/** One thread's fork of the format, which formats its runs early and writes them in their turn. */
final class RunWriter {
  /**
   * So much of a run is formatted early. The rest waits for the turn, and is written as it comes.
   */
  private static final int MAX_BYTES = 2 << 20;

  private final Buffer buffer = new Buffer(1 << 18);
  private final Printer printer;
  private final ForkableFormat format;
  private final AtomicReference<Object> settled;
  private Object assumed;
  private int done;

  /** {@code settled} is the format's state after all that has been written. */
  RunWriter(Printer printer, AtomicReference<Object> settled) {
    this.printer = printer;
    this.settled = settled;
    format = requireNonNull(printer.fork(buffer));
    assumed = format.state();
  }

  void prepare(PacketRun run) {
    assumed = requireNonNull(settled.get());
    format.resume(assumed);
    done = 0;
    formatMore(run);
  }

  private void formatMore(PacketRun run) {
    buffer.clear();
    int next = done;
    for (int end = run.size(); next < end && buffer.size() < MAX_BYTES; next++) {
      format.write(run.get(next));
    }
    done = next;
  }

  /** Writes a prepared run, once all earlier ones are written. */
  void write(PacketRun run) throws IOException {
    if (run.size() == 0) {
      return;
    }
    if (!assumed.equals(settled.get())) {
      prepare(run);
    }
    printer.write(buffer);
    while (done < run.size()) {
      formatMore(run);
      printer.write(buffer);
    }
    settled.set(format.state());
  }
}
