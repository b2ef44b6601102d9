package dev.inspect.spark.file;

import dev.inspect.capture.CaptureException;
import dev.inspect.decoder.text.Escapes;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What a task does about a file that cannot be read to its end: Spark's two settings say. */
public final class FaultPolicy {
  private static final Logger LOG = LoggerFactory.getLogger(FaultPolicy.class);

  private final boolean ignoreCorrupt;
  private final boolean ignoreMissing;
  private final AtomicLong damaged = new AtomicLong();
  private final AtomicLong missing = new AtomicLong();

  public FaultPolicy(boolean ignoreCorrupt, boolean ignoreMissing) {
    this.ignoreCorrupt = ignoreCorrupt;
    this.ignoreMissing = ignoreMissing;
  }

  /**
   * Returns if the task is to go on without the rest of the file. A failing file system always
   * fails the task, which Spark then tries again.
   */
  void handle(StoredFile file, IOException fault) throws IOException {
    for (Throwable cause = fault; cause != null; cause = cause.getCause()) {
      if (cause instanceof StoredFile.StorageException) {
        throw new IOException(say("cannot read " + file.name() + ": " + cause.getMessage()), cause);
      }
      if (cause instanceof FileNotFoundException) {
        report(cause, ignoreMissing, missing, "To read the other files, set ignoreMissingFiles");
        return;
      }
    }
    if (!(fault instanceof CaptureException)) {
      throw fault;
    }
    report(fault, ignoreCorrupt, damaged, "To read its whole packets, set ignoreCorruptFiles");
  }

  private static void report(Throwable fault, boolean ignore, AtomicLong count, String cure)
      throws IOException {
    String message = say(String.valueOf(fault.getMessage()));
    if (!ignore) {
      throw new IOException(message + ". " + cure, fault);
    }
    LOG.warn(message);
    count.incrementAndGet();
  }

  private static String say(String message) {
    return Escapes.oneLine(message);
  }

  /** Any thread may ask. */
  public long damaged() {
    return damaged.get();
  }

  public long missing() {
    return missing.get();
  }
}
