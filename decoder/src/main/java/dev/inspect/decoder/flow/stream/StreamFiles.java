package dev.inspect.decoder.flow.stream;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.FileErrors;
import dev.inspect.capture.PrivateFiles;
import dev.inspect.capture.Summary;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.StreamListener;
import dev.inspect.decoder.record.Sink;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.jspecify.annotations.Nullable;

/** Writes each direction of each flow to a new file. One batch fills while another is written. */
public final class StreamFiles implements Sink {
  private final Path folder;
  private WriteBatch filling = new WriteBatch();
  private WriteBatch spare = new WriteBatch();
  private @Nullable FutureTask<Integer> writing;
  private @Nullable IOException failure;
  private long files;

  /** Makes the folder if need be, for its owner alone. */
  public StreamFiles(Path folder) throws CaptureException {
    this.folder = folder;
    PrivateFiles.createFolder(folder);
    if (!Files.isWritable(folder)) {
      throw new CaptureException("cannot write in " + folder + ": choose a folder of your own");
    }
  }

  public StreamListener listener(Flow flow) {
    StreamFile client = new StreamFile(flow, Side.CLIENT);
    StreamFile server = new StreamFile(flow, Side.SERVER);
    return (from, time, offset, data, at, length) ->
        add(from == Side.CLIENT ? client : server, data, at, length);
  }

  private void add(StreamFile file, byte[] data, int at, int length) {
    for (int done = 0; done < length; done += WriteBatch.MAX_PIECE) {
      int count = Math.min(length - done, WriteBatch.MAX_PIECE);
      if (!filling.fits(count)) {
        handOver();
      }
      filling.add(file, data, at + done, count);
    }
  }

  private void handOver() {
    awaitWriter();
    WriteBatch full = filling;
    full.seal();
    filling = spare;
    filling.clear();
    spare = full;
    if (failure == null) {
      writing = new FutureTask<>(() -> full.write(folder));
      new Thread(writing, "save-streams").start();
    }
  }

  private void awaitWriter() {
    try {
      files += writing == null ? 0 : writing.get();
    } catch (InterruptedException e) {
      failure = new InterruptedIOException();
    } catch (ExecutionException e) {
      if (!(e.getCause() instanceof IOException cause)) {
        throw new IllegalStateException(e.getCause());
      }
      failure = cause instanceof CaptureException ? cause : FileErrors.writing(folder, cause);
    }
    writing = null;
  }

  @Override
  public void flush() throws IOException {
    if (!filling.isEmpty()) {
      handOver();
    } else {
      awaitWriter();
    }
    if (failure != null) {
      throw failure;
    }
  }

  @Override
  public void finish() throws IOException {
    // The first hands over the last batch, and the second waits for it.
    flush();
    flush();
  }

  @Override
  public void summarize(Summary summary) {
    summary.always(files, "stream file(s) written");
  }
}
