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

  private final ReadAhead ahead;
  private final Input in;
  private final long size;
  private final List<PcapngListener> listeners = new ArrayList<>();
  private @Nullable Reader reader;

  private CaptureFile(String name, InputStream stream, long size, int chunk) {
    this.size = size;
    ahead = new ReadAhead(name, stream, size > 0, chunk);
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
      capture = new CaptureFile(file.toString(), Files.newInputStream(file), size, chunk);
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
    return new CaptureFile(name, stream, 0, CHUNK / 16);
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
    ahead.start();
    int magic = in.ensure(4, idle) ? i32(in.data, in.at) : 0;
    if (magic == Pcapng.SECTION) {
      return new PcapngReader(in, listeners);
    }
    if (PcapReader.recognizes(magic)) {
      return in.ensure(PcapReader.FILE_HEADER, idle) ? new PcapReader(in) : (f, i) -> in.cutOff();
    }
    if (!in.ensure(WrongFormat.SAMPLE, idle) && ahead.stopped()) {
      return (f, i) -> false;
    }
    throw new CaptureException(in.name + " " + WrongFormat.explain(in.data, in.at, in.remaining()));
  }

  @Override
  public boolean next(Frame frame, Idle idle) throws IOException {
    if (reader == null) {
      reader = identify(idle);
    }
    return reader.next(frame, idle);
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
