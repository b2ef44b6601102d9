package dev.inspect.capture.file;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.FileErrors;
import dev.inspect.capture.Frame;
import dev.inspect.capture.FrameSink;
import dev.inspect.capture.Link;
import dev.inspect.capture.Summary;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Locale;

/**
 * Writes a capture as numbered files: {@code out-00001.pcapng} and on, after any that exist. It
 * overwrites nothing, and deletes only files that it made.
 */
public final class RingWriter implements FrameSink {
  /** More than a record's header and a new interface's block take. */
  private static final int RECORD_ROOM = 256;

  /**
   * When to start the next file, and how many to keep.
   *
   * @param bytes the size that a file stays within, unless one frame is larger
   * @param nanos the span of capture time that a file stays within
   */
  public record Rotation(long bytes, long nanos, int keep) {}

  private final Path folder;
  private final String stem;
  private final String extension;
  private final Rotation rotation;
  private final Deque<Path> kept = new ArrayDeque<>();
  private CaptureWriter current;
  private long number;
  private boolean empty = true;
  private long firstTime = Frame.NO_TIME;
  private long made;
  private long deleted;
  private long lostComments;

  public RingWriter(Path file, Rotation rotation, Link expected) throws IOException {
    String name = String.valueOf(file.getFileName());
    int dot = name.lastIndexOf('.');
    folder = file.resolveSibling("");
    stem = (dot > 0 ? name.substring(0, dot) : name) + "-";
    extension = dot > 0 ? name.substring(dot) : "";
    this.rotation = rotation;
    number = highestNumber(file);
    current = nextFile(expected);
  }

  private long highestNumber(Path file) throws CaptureException {
    long highest = 0;
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder.toAbsolutePath())) {
      for (Path other : files) {
        String name = String.valueOf(other.getFileName());
        int end = name.length() - extension.length();
        if (name.startsWith(stem) && name.endsWith(extension) && end > stem.length()) {
          String digits = name.substring(stem.length(), end);
          highest = Math.max(highest, digits.matches("[0-9]{5,15}") ? Long.parseLong(digits) : 0);
        }
      }
    } catch (IOException e) {
      throw FileErrors.writing(file, e);
    }
    return highest;
  }

  private CaptureWriter nextFile(Link expected) throws IOException {
    Path file = folder.resolve(stem + String.format(Locale.ROOT, "%05d", ++number) + extension);
    CaptureWriter writer = CaptureWriter.createNew(file, expected);
    made++;
    if (rotation.keep() < Integer.MAX_VALUE) {
      kept.add(file);
    }
    return writer;
  }

  /** See {@link CaptureWriter#begin}. */
  public void begin() {
    current.begin();
  }

  @Override
  public void write(Frame frame) throws IOException {
    long size = (long) frame.captured() + RECORD_ROOM;
    for (int i = 0; i < frame.comments().size(); i++) {
      size += frame.comments().get(i).getBytes(StandardCharsets.UTF_8).length + 8;
    }
    boolean full = current.size() + size > rotation.bytes();
    boolean timed = firstTime != Frame.NO_TIME && frame.time() != Frame.NO_TIME;
    if (!empty && (full || (timed && frame.time() - firstTime >= rotation.nanos()))) {
      byte[] keyLog = current.takeKeyLog();
      current.close();
      long lost = current.lostComments();
      current = nextFile(frame.link());
      current.keyLog(keyLog);
      lostComments += lost;
      firstTime = Frame.NO_TIME;
      for (; kept.size() > rotation.keep(); deleted++) {
        Path oldest = kept.remove();
        try {
          Files.deleteIfExists(oldest);
        } catch (IOException e) {
          throw FileErrors.writing(oldest, e);
        }
      }
    }
    if (firstTime == Frame.NO_TIME) {
      firstTime = frame.time();
    }
    empty = false;
    current.write(frame);
  }

  @Override
  public void comment(String comment) {
    current.comment(comment);
  }

  @Override
  public void keyLog(byte[] lines) {
    current.keyLog(lines);
  }

  @Override
  public void flush() throws IOException {
    current.flush();
  }

  @Override
  public void close() throws IOException {
    current.close();
  }

  @Override
  public void summarize(Summary summary) {
    summary.count(made, "file(s) written");
    summary.count(deleted, "old file(s) deleted");
    summary.count(lostComments + current.lostComments(), CaptureWriter.LOST_COMMENTS);
  }
}
