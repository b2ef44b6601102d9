package dev.inspect.decoder.stream;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.FileErrors;
import dev.inspect.capture.PrivateFiles;
import dev.inspect.capture.Summary;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.Stage;
import dev.inspect.decoder.flow.StreamListener;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Writes each direction of each flow to a new file. Bytes of all flows gather in one buffer, and
 * are then written file by file, so writes are large and one descriptor serves any number of flows.
 */
public final class StreamFiles implements Stage {
  private static final int BUFFER = 16 << 20;
  private static final int MAX_PIECES = 1 << 16;
  private static final int WRITE = 1 << 17;

  private final Path folder;
  private final byte[] buffer = new byte[BUFFER];
  private final byte[] gathered = new byte[WRITE];
  private final List<StreamFile> waiting = new ArrayList<>();

  /** Piece i is the buffer from {@code starts[i]} to {@code starts[i + 1]}. */
  private final int[] starts = new int[MAX_PIECES + 1];

  /** The next piece of the same file, or -1. */
  private final int[] links = new int[MAX_PIECES];

  private int pieces;
  private long files;
  private @Nullable IOException failure;

  /** Makes the folder if need be, for its owner alone. */
  public StreamFiles(Path folder) throws CaptureException {
    this.folder = folder;
    try {
      if (!Files.isDirectory(folder)) {
        Files.createDirectories(
            folder,
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
      }
    } catch (FileAlreadyExistsException e) {
      throw new CaptureException(folder + " is not a folder: name a folder for the streams", e);
    } catch (IOException e) {
      throw FileErrors.writing(folder, e);
    }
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
    for (int done = 0; done < length; ) {
      int count = Math.min(length - done, WRITE);
      if (pieces == MAX_PIECES || starts[pieces] + count > BUFFER) {
        drain();
      }
      System.arraycopy(data, at + done, buffer, starts[pieces], count);
      starts[pieces + 1] = starts[pieces] + count;
      links[pieces] = -1;
      if (file.firstPiece < 0) {
        file.firstPiece = pieces;
        waiting.add(file);
      } else {
        links[file.lastPiece] = pieces;
      }
      file.lastPiece = pieces++;
      done += count;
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
    for (StreamFile file : waiting) {
      try {
        if (failure == null) {
          write(file);
        }
      } catch (IOException e) {
        failure = e instanceof CaptureException ? e : FileErrors.writing(folder, e);
      }
      file.firstPiece = -1;
    }
    waiting.clear();
    pieces = 0;
  }

  private void write(StreamFile file) throws IOException {
    try (OutputStream out = file.open()) {
      int size = 0;
      for (int piece = file.firstPiece; piece >= 0; piece = links[piece]) {
        int count = starts[piece + 1] - starts[piece];
        if (size + count > WRITE) {
          out.write(gathered, 0, size);
          size = 0;
        }
        System.arraycopy(buffer, starts[piece], gathered, size, count);
        size += count;
      }
      out.write(gathered, 0, size);
    }
  }

  @Override
  public void summarize(Summary summary) {
    summary.always(files, "stream file(s) written");
  }

  private final class StreamFile {
    private final Flow flow;
    private final Side from;
    private @Nullable Path path;
    int firstPiece = -1;
    int lastPiece;

    StreamFile(Flow flow, Side from) {
      this.flow = flow;
      this.from = from;
    }

    /** What is there already, be it an input or a planted link, is never written to. */
    OutputStream open() throws CaptureException {
      if (path != null) {
        return PrivateFiles.open(path, StandardOpenOption.APPEND);
      }
      for (int attempt = 1; ; attempt++) {
        path = folder.resolve(attempt == 1 ? name() : name() + "." + attempt);
        try {
          OutputStream out = PrivateFiles.open(path, StandardOpenOption.CREATE_NEW);
          files++;
          return out;
        } catch (CaptureException e) {
          if (!(e.getCause() instanceof FileAlreadyExistsException)) {
            throw e;
          }
        }
      }
    }

    /** Such as {@code 000001-tcp-10.0.0.1.40000-10.0.0.2.80.client}. */
    private String name() {
      String id = Long.toString(flow.id());
      return "0".repeat(Math.max(0, 6 - id.length()))
          + String.join("-", id, flow.proto(), endpoint(from), endpoint(from.other()))
          + "."
          + from.word();
    }

    private String endpoint(Side side) {
      String text = flow.endpoint(side);
      String host = text.substring(0, text.lastIndexOf(':'));
      return host.replace("[", "").replace("]", "").replace(':', '_') + "." + flow.port(side);
    }
  }
}
