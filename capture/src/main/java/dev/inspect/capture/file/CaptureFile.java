package dev.inspect.capture.file;

import static dev.inspect.capture.Wire.i32;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.FileErrors;
import dev.inspect.capture.Frame;
import dev.inspect.capture.FrameSource;
import dev.inspect.capture.Link;
import dev.inspect.capture.Summary;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A pcap or pcapng capture, plain or compressed, known by its content. Memory use is flat. */
public final class CaptureFile implements FrameSource {
  /** How many bytes are read at a time, of one file alone. */
  public static final int CHUNK = 1 << 20;

  /** Below so many chunks, a file is read before a second thread would pay. */
  private static final int LEAST_SHARED = 32;

  private final ReadAhead ahead;
  private final Input in;
  private final long size;
  private final int chunk;
  private final List<PcapngListener> listeners = new ArrayList<>();
  private @Nullable Reader reader;

  private CaptureFile(String name, InputStream stream, long size, long limit, int chunk) {
    this.size = size;
    this.chunk = chunk;
    ahead = new ReadAhead(name, stream, limit, size > 0, chunk);
    in = new Input(name, ahead);
  }

  public static CaptureFile open(Path file) throws IOException {
    return open(file, CHUNK);
  }

  /** Opens a file or a FIFO. A file that is no capture fails here, a FIFO at its first frame. */
  public static CaptureFile open(Path file, int chunk) throws IOException {
    if (Files.isDirectory(file)) {
      throw new CaptureException(file + " is a folder: name a capture file in it");
    }
    CaptureFile capture;
    boolean regular = Files.isRegularFile(file);
    try {
      long size = regular ? Files.size(file) : 0;
      capture =
          new CaptureFile(
              file.toString(), Files.newInputStream(file), size, CaptureSplit.REST, chunk);
    } catch (IOException e) {
      throw FileErrors.reading(file, e);
    }
    try {
      if (regular) {
        capture.reader = capture.identify(() -> {});
      }
      return capture;
    } catch (IOException e) {
      capture.close();
      throw e;
    }
  }

  /** Takes over a stream, whose frames are given as they arrive. {@code name} is for messages. */
  public static CaptureFile of(String name, InputStream stream) {
    return new CaptureFile(name, stream, 0, CaptureSplit.REST, CHUNK / 16);
  }

  /** Takes over the stream of a stored file, which is read {@code chunk} bytes at a time. */
  public static CaptureFile of(String name, InputStream stream, long size, int chunk) {
    return new CaptureFile(name, stream, size, CaptureSplit.REST, chunk);
  }

  /**
   * Takes over a stream that stands at a split's offset, and gives the split's frames. Messages
   * count bytes and packets from the file's start.
   */
  public static CaptureFile of(String name, InputStream stream, CaptureSplit split) {
    CaptureFile file = new CaptureFile(name, stream, 0, split.length(), CHUNK / 4);
    FileState state = split.start().state();
    file.ahead.expectPlain();
    file.in.resume(split.start());
    file.reader =
        state.magic == Pcapng.SECTION
            ? new PcapngReader(file.in, file.listeners, state.interfaces())
            : PcapReader.resume(file.in, state);
    return file;
  }

  /** How far into the uncompressed capture the next record is. */
  public long offset() {
    return in.position();
  }

  /** The place before the next record, where a {@link CaptureSplit} may start. */
  public CaptureSplit.Start mark() throws IOException {
    FileState state = reader(() -> {}).state();
    return new CaptureSplit.Start(in.position(), in.packets, state);
  }

  /** Whether the bytes read so far came through a decompressor, so that there are no splits. */
  public boolean compressed() {
    return ahead.compressed();
  }

  /** Whether several threads would read the file sooner than one. */
  public boolean large() {
    return size >= (long) LEAST_SHARED * chunk;
  }

  /**
   * Prepares a regular file, of which no frame has been taken, for threads that each have a {@link
   * #piece}. Returns false if it is not such a file.
   */
  public boolean share() {
    return ahead.share();
  }

  public FilePiece piece() throws IOException {
    return new FilePiece(ahead, in, reader(() -> {}));
  }

  /** Adds a listener, which misses nothing if it is added before the first frame is read. */
  public void addListener(PcapngListener listener) {
    listeners.add(listener);
  }

  @Override
  public void onKeyLog(Consumer<byte[]> listener) {
    addListener(
        new PcapngListener() {
          @Override
          public void secrets(int type, byte[] secrets) {
            if (type == TLS_KEY_LOG) {
              listener.accept(secrets);
            }
          }
        });
  }

  @Override
  public boolean ongoing() {
    return size == 0;
  }

  /** The file's size in bytes, or 0 for a stream. */
  public long size() {
    return size;
  }

  /** How many of the file's bytes were read. Any thread may ask. */
  public long position() {
    return ahead.position();
  }

  private Reader identify(Idle idle) throws IOException {
    int magic = in.ensure(4, idle) ? i32(in.data, in.at) : 0;
    if (magic == Pcapng.SECTION) {
      return new PcapngReader(in, listeners, List.of());
    }
    if (PcapReader.recognizes(magic)) {
      return in.ensure(PcapReader.FILE_HEADER, idle) ? PcapReader.open(in) : new Headless(in, true);
    }
    if (!in.ensure(WrongFormat.SAMPLE, idle) && ahead.stopped()) {
      return new Headless(in, false);
    }
    throw new CaptureException(in.name + " " + WrongFormat.explain(in.data, in.at, in.remaining()));
  }

  @Override
  public boolean next(Frame frame, Idle idle) throws IOException {
    return reader(idle).next(frame, idle);
  }

  private Reader reader(Idle idle) throws IOException {
    if (reader == null) {
      reader = identify(idle);
    }
    return reader;
  }

  /** Reads a capture that was cut off, or stopped, inside its first header. */
  private record Headless(Input in, boolean cut) implements Reader {
    @Override
    public boolean next(Frame frame, Idle idle) throws IOException {
      return cut && in.cutOff();
    }

    @Override
    public boolean ready() {
      return false;
    }

    @Override
    public FileState state() throws IOException {
      in.cutOff();
      throw new CaptureException("the reading of " + in.name + " was stopped");
    }
  }

  @Override
  public Link expectedLink() {
    return reader instanceof PcapReader pcap ? pcap.link() : FrameSource.super.expectedLink();
  }

  @Override
  public boolean singleLink() {
    return reader instanceof PcapReader;
  }

  @Override
  public void stop() {
    ahead.stop();
  }

  @Override
  public void summarize(Summary summary) {
    if (reader != null) {
      reader.summarize(summary);
    }
  }

  @Override
  public void close() throws IOException {
    ahead.close();
  }
}
