package dev.inspect.capture.file;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.FileErrors;
import dev.inspect.capture.Frame;
import dev.inspect.capture.FrameSink;
import dev.inspect.capture.Link;
import dev.inspect.capture.PrivateFiles;
import dev.inspect.capture.Summary;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Writes one capture. Only whole records are written, so it opens whenever its writer dies. */
public final class CaptureWriter implements FrameSink {
  static final String LOST_COMMENTS =
      "comment(s) left out, as pcap holds none (write a .pcapng file)";

  private static final int BLOCK = 1 << 16;

  private final @Nullable Path file;
  private final OutputStream out;
  private final Encoder encoder;
  private final Link expected;
  private final ByteArrayOutputStream keyLog = new ByteArrayOutputStream(0);
  private boolean begun;
  private long written;
  private @Nullable IOException failure;

  private CaptureWriter(@Nullable Path file, String givenName, OutputStream out, Link expected) {
    this.file = file;
    this.out = out;
    this.expected = expected;
    encoder = isPcap(givenName) ? new PcapEncoder() : new PcapngEncoder();
  }

  /** Whether a file of this name is written as pcap, and not pcapng. */
  public static boolean isPcap(String name) {
    String lower = name.toLowerCase(Locale.ROOT);
    return lower.endsWith(".pcap") || lower.endsWith(".cap");
  }

  /**
   * Creates or replaces a file, with mode 0600: pcap if its name ends so, and otherwise pcapng.
   *
   * @param expected the link to name in a file that gets no frames
   */
  public static CaptureWriter create(Path file, Link expected) throws IOException {
    return create(file, file.toString(), expected);
  }

  /** Likewise, in the format that suits another name. */
  static CaptureWriter create(Path file, String name, Link expected) throws IOException {
    OutputStream out =
        PrivateFiles.open(file, StandardOpenOption.CREATE, StandardOpenOption.TRUNCATE_EXISTING);
    return new CaptureWriter(file, name, out, expected);
  }

  /** Fails if a file that is about to be written is one of those being read. */
  public static void refuseToReplace(Path file, List<Path> inputs) throws IOException {
    for (Path input : inputs) {
      if (Files.isRegularFile(file) && Files.exists(input) && Files.isSameFile(file, input)) {
        throw new CaptureException(
            file + " is also being read, and would be destroyed: write to another file");
      }
    }
  }

  /** As {@link #create}, but fails if the file exists. */
  static CaptureWriter createNew(Path file, Link expected) throws IOException {
    return new CaptureWriter(
        file, file.toString(), PrivateFiles.open(file, StandardOpenOption.CREATE_NEW), expected);
  }

  /**
   * Takes over a stream, and writes pcapng to it. The stream's failures are passed on as they are.
   */
  public static CaptureWriter of(OutputStream out, Link expected) {
    return new CaptureWriter(null, "", out, expected);
  }

  /** Writes the header now, for a source that is sure of its link and may stay silent. */
  public void begin() {
    begin(expected);
  }

  private void begin(Link link) {
    if (!begun) {
      begun = true;
      encoder.begin(link);
    }
  }

  /** How long the capture is so far, in bytes. */
  long size() {
    return written + encoder.out.position();
  }

  @Override
  public void write(Frame frame) throws IOException {
    begin(frame.link());
    writeKeyLog();
    encoder.encode(frame);
    if (encoder.out.position() >= BLOCK) {
      flush();
    }
  }

  @Override
  public void comment(String comment) {
    encoder.comment(comment);
  }

  @Override
  public void keyLog(byte[] lines) {
    keyLog.writeBytes(lines);
  }

  /** Takes the lines that wait for a frame, for the file that gets it. */
  byte[] takeKeyLog() {
    byte[] lines = keyLog.toByteArray();
    keyLog.reset();
    return lines;
  }

  private void writeKeyLog() {
    if (keyLog.size() > 0) {
      encoder.keyLog(takeKeyLog());
    }
  }

  long lostComments() {
    return encoder.lostComments;
  }

  @Override
  public void summarize(Summary summary) {
    summary.count(lostComments(), LOST_COMMENTS);
  }

  @Override
  public void flush() throws IOException {
    ByteBuffer buffer = encoder.out;
    try {
      if (failure == null && buffer.position() > 0) {
        out.write(buffer.array(), buffer.arrayOffset(), buffer.position());
      }
    } catch (IOException e) {
      failure = file == null ? e : FileErrors.writing(file, e);
    }
    written += buffer.position();
    buffer.clear();
    if (failure != null) {
      throw failure;
    }
  }

  @Override
  public void close() throws IOException {
    begin();
    writeKeyLog();
    encoder.end();
    try (out) {
      flush();
    }
  }
}
