package dev.inspect.capture.file;

import dev.inspect.capture.Frame;
import dev.inspect.capture.FrameSink;
import dev.inspect.capture.FrameSource;
import dev.inspect.capture.Link;
import dev.inspect.capture.Summary;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Writes a capture as several files, named and replaced as by tcpdump's -C, -G and -W, which
 * scripts rely on. Unlike {@link RingWriter}, it overwrites.
 */
public final class TcpdumpRotation implements FrameSink {
  private static final long SECOND = 1_000_000_000;

  /**
   * The three flags, each 0 if it is not given.
   *
   * @param bytes a file that has grown past this size is ended
   * @param seconds how long a period is, in capture time
   * @param files with bytes alone, how many files take turns; with seconds alone, after how many
   *     the source is stopped; with both, only the width of the numbers
   */
  public record Limits(long bytes, long seconds, int files) {}

  private final LongFunction<String> names;
  private final Limits limits;
  private final FrameSource source;
  private final List<Path> inputs;
  private final ByteArrayOutputStream keyLog = new ByteArrayOutputStream(0);
  private final List<String> earlyComments = new ArrayList<>();
  private @Nullable CaptureWriter current;
  private String name = "";
  private long periodStart = Frame.NO_TIME;
  private long number;
  private boolean ended;
  private long made;
  private long overwritten;
  private long late;
  private long lostComments;

  /**
   * @param names gives the name for a period that starts at a second since 1970
   * @param inputs files that are never overwritten
   */
  public TcpdumpRotation(
      LongFunction<String> names, Limits limits, FrameSource source, List<Path> inputs)
      throws IOException {
    this.names = names;
    this.limits = limits;
    this.source = source;
    this.inputs = inputs;
    if (source.live()) {
      startPeriod(Frame.now(), source.expectedLink()).begin();
    }
  }

  @Override
  public void write(Frame frame) throws IOException {
    CaptureWriter file = current;
    if (endsAt(frame.time())) {
      late++;
      return;
    }
    if (file == null || periodOver(frame.time())) {
      file = startPeriod(frame.time(), frame.link());
    } else if (limits.bytes > 0 && file.size() > limits.bytes) {
      number = limits.seconds == 0 && number + 1 == limits.files ? 0 : number + 1;
      file = startFile(frame.link());
    }
    if (keyLog.size() > 0) {
      file.keyLog(keyLog.toByteArray());
      keyLog.reset();
    }
    file.write(frame);
  }

  @Override
  public void keyLog(byte[] lines) {
    keyLog.writeBytes(lines);
  }

  private boolean periodOver(long time) {
    return limits.seconds > 0
        && time != Frame.NO_TIME
        && periodStart != Frame.NO_TIME
        && time / SECOND - periodStart / SECOND >= limits.seconds;
  }

  /** Whether the last period is over. If so, the source is stopped. */
  private boolean endsAt(long time) {
    boolean over = limits.bytes == 0 && made == limits.files && periodOver(time);
    if (over && !ended) {
      ended = true;
      source.stop();
    }
    return over;
  }

  private CaptureWriter startPeriod(long time, Link link) throws IOException {
    periodStart = time;
    name = names.apply((time == Frame.NO_TIME ? Frame.now() : time) / SECOND);
    number = 0;
    return startFile(link);
  }

  private CaptureWriter startFile(Link link) throws IOException {
    closeFile();
    int width = limits.bytes == 0 || limits.files < 2 ? 0 : ("" + (limits.files - 1)).length();
    String digits = number == 0 && width == 0 ? "" : "" + number;
    Path path = Path.of(name + "0".repeat(Math.max(0, width - digits.length())) + digits);
    CaptureWriter.refuseToReplace(path, inputs);
    overwritten += Files.isRegularFile(path) ? 1 : 0;
    CaptureWriter file = CaptureWriter.create(path, name, link);
    current = file;
    made++;
    earlyComments.forEach(file::comment);
    earlyComments.clear();
    return file;
  }

  private void closeFile() throws IOException {
    CaptureWriter file = current;
    if (file != null) {
      current = null;
      lostComments += file.lostComments();
      file.close();
    }
  }

  @Override
  public void comment(String comment) {
    if (current == null) {
      earlyComments.add(comment);
    } else {
      current.comment(comment);
    }
  }

  @Override
  public void flush() throws IOException {
    if (source.live()) {
      // On a silent link, no frame comes to say that the time is up.
      endsAt(Frame.now());
    }
    if (current != null) {
      current.flush();
    }
  }

  @Override
  public void close() throws IOException {
    if (name.isEmpty()) {
      startPeriod(Frame.NO_TIME, source.expectedLink());
    }
    closeFile();
  }

  @Override
  public void summarize(Summary summary) {
    summary.count(made, "file(s) written");
    summary.count(overwritten, "file(s) overwritten");
    summary.count(late, "packet(s) not saved, as the last file's time was up");
    summary.count(lostComments, CaptureWriter.LOST_COMMENTS);
  }
}
