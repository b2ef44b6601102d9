package dev.inspect.decoder.parallel;

import dev.inspect.capture.file.CaptureFile;
import dev.inspect.capture.file.FilePiece;
import dev.inspect.decoder.format.ForkableFormat;
import dev.inspect.decoder.format.Printer;
import dev.inspect.decoder.packet.PacketRecord;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.record.TypedRecord;
import dev.inspect.decoder.select.PacketLoop;
import dev.inspect.decoder.text.Buffer;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Runs a packet loop on several threads. It stands where the printer would, and feeds it. */
public final class Workers implements RecordSink {
  /** Leaves the number of threads to {@link #of}. */
  public static final int AS_MANY_AS_PAY = 0;

  /** A third of the work is done in turn, so more threads than this would only wait. */
  private static final int MAX_THREADS = 8;

  /**
   * Summary lines of varied traffic keep Java's compiler on a core for seconds, and until it is
   * done threads fight over the counters in its code. With no third core, a smaller file is read
   * sooner by one.
   */
  private static final long LEAST_FOR_TWO_CORES = 2L << 30;

  private final CaptureFile file;
  private final Printer printer;
  private final int threads;
  private final boolean summarized;
  private final AtomicReference<Object> settled;
  private final Turns decoding = new Turns();
  private final Turns writing = new Turns();
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
  private volatile boolean over;

  /** The run of the thread whose turn it is to decode. */
  private PacketRun current = new PacketRun();

  private Workers(CaptureFile file, Printer printer, ForkableFormat trial, int threads) {
    this.file = file;
    this.printer = printer;
    this.threads = Math.min(threads, MAX_THREADS);
    summarized = trial.summarizes();
    settled = new AtomicReference<>(trial.state());
  }

  /**
   * Returns null if this file, or this printer's format, is for one thread.
   *
   * @param wanted how many threads the user asked for, or {@link #AS_MANY_AS_PAY}
   */
  public static @Nullable Workers of(CaptureFile file, Printer printer, int wanted) {
    ForkableFormat trial = wanted != 1 && file.large() ? printer.fork(new Buffer()) : null;
    if (trial == null) {
      return null;
    }
    int cores = Runtime.getRuntime().availableProcessors();
    boolean crowded = cores <= 2 && trial.summarizes() && file.size() < LEAST_FOR_TWO_CORES;
    int threads = wanted != AS_MANY_AS_PAY ? wanted : crowded ? 1 : cores;
    return threads > 1 && file.share() ? new Workers(file, printer, trial, threads) : null;
  }

  @Override
  public void accept(TypedRecord record) {
    current.add((PacketRecord) record, summarized);
  }

  @Override
  public boolean reads(Field field) {
    return printer.reads(field);
  }

  @Override
  public void finish() throws IOException {
    printer.finish();
  }

  /** Takes the loop through the file, and returns when every thread has ended. */
  public void run(PacketLoop loop) throws IOException {
    List<Thread> others = new ArrayList<>();
    try {
      while (others.size() < threads - 1) {
        Thread thread = new Thread(() -> work(loop), "worker");
        thread.setDaemon(true);
        thread.start();
        others.add(thread);
      }
    } catch (OutOfMemoryError expected) {
      // The system has no more threads to give, and fewer do the same work.
    }
    work(loop);
    try {
      for (Thread thread : others) {
        thread.join();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
    Throwable first = failure.get();
    if (first instanceof IOException e) {
      throw e;
    } else if (first instanceof RuntimeException e) {
      throw e;
    } else if (first instanceof Error e) {
      throw e;
    }
  }

  /** Each thread makes its own objects, so that they share no cache line with another's. */
  private void work(PacketLoop loop) {
    try {
      Worker worker = new Worker(loop);
      while (!over) {
        worker.round();
      }
    } catch (IOException | RuntimeException | Error e) {
      fail(e);
    }
  }

  private void fail(Throwable cause) {
    failure.compareAndSet(null, cause);
    over = true;
  }

  private final class Worker {
    private final PacketLoop loop;
    private final FilePiece piece;
    private final PacketRun run = new PacketRun();
    private final RunWriter writer = new RunWriter(printer, settled);

    Worker(PacketLoop loop) throws IOException {
      this.loop = loop;
      piece = file.piece();
    }

    void round() throws IOException {
      piece.fetch();
      long ticket = decoding.take();
      decoding.await(ticket);
      try {
        decode(ticket);
      } catch (IOException | RuntimeException | Error e) {
        // The packets before a damaged record are still written.
        fail(e);
      } finally {
        decoding.pass();
      }
      try {
        write(ticket);
      } finally {
        writing.await(ticket);
        writing.pass();
      }
    }

    private void decode(long ticket) throws IOException {
      current = run;
      piece.begin();
      while (!over && piece.hasNext()) {
        if (!fill()) {
          over = true;
        } else if (run.full()) {
          write(ticket);
        }
      }
      piece.end();
      loop.flushIfDue();
    }

    /** A few frames at a call, as a method that is called often is compiled sooner. */
    private boolean fill() throws IOException {
      for (int i = 0; i < PacketLoop.BATCH && piece.hasNext() && !run.full(); i++) {
        if (!loop.step(run.spare())) {
          return false;
        }
      }
      return true;
    }

    private void write(long ticket) throws IOException {
      try {
        writer.prepare(run);
        writing.await(ticket);
        writer.write(run);
      } finally {
        run.clear();
      }
    }
  }
}
