package dev.inspect.cli.run;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.inspect.decoder.format.layout.LineFitter;
import dev.inspect.decoder.format.layout.Terminal;
import java.io.IOException;
import java.io.InputStream;
import java.lang.ProcessBuilder.Redirect;
import java.util.concurrent.atomic.AtomicInteger;
import org.jline.utils.Signals;
import org.jline.utils.WCWidth;

/** The terminal of stdout, or else of stderr. COLUMNS overrides its width, and 0 fits nothing. */
public final class UserTerminal implements Terminal {
  /** A run shorter than this is spared the cost of listening for resizes. */
  private static final long SHORT_RUN_NANOS = 1_000_000_000;

  /** Nothing is fitted to less, as no line would hold a word. */
  private static final int NARROWEST = 20;

  /** Every character below the combining marks takes one column. */
  private static final int FIRST_COMBINING = 0x300;

  private static final int EMOJI_SELECTOR = 0xfe0f;

  private static final UserTerminal INSTANCE = new UserTerminal();

  private final long started = System.nanoTime();
  private int resizesSeen = -1;
  private int columns = -1;

  /** Counts SIGWINCH from the time when it is first asked. A signal has only one handler. */
  public static final class Resizes {
    private static final AtomicInteger COUNT = new AtomicInteger();

    static {
      Signals.register("WINCH", COUNT::incrementAndGet);
    }

    private Resizes() {}

    public static int count() {
      return COUNT.get();
    }
  }

  private UserTerminal() {}

  /** What text for a stream is fitted to. */
  public static Terminal of(Descriptor stream) {
    return stream == Descriptor.TERMINAL ? INSTANCE : Terminal.NONE;
  }

  /** Wraps each line of a text, if the stream is a terminal. */
  public static String wrap(String text, Descriptor stream) {
    int width = of(stream).columns();
    if (width == 0) {
      return text;
    }
    String[] lines = text.split("\n", -1);
    for (int i = 0; i < lines.length; i++) {
      lines[i] = String.join("\n", LineFitter.wrap(lines[i], INSTANCE, width));
    }
    return String.join("\n", lines);
  }

  @Override
  public synchronized int columns() {
    int resizes = System.nanoTime() - started < SHORT_RUN_NANOS ? -1 : Resizes.count();
    if (columns < 0 || resizes != resizesSeen) {
      resizesSeen = resizes;
      int asked = number(System.getenv().getOrDefault("COLUMNS", ""));
      int atLaunch = resizes < 0 ? number(System.getProperty("inspect.columns", "")) : -1;
      int found = asked >= 0 ? asked : atLaunch >= 0 ? atLaunch : askStty();
      columns = found < 0 ? Math.max(columns, 0) : found < NARROWEST ? 0 : found;
    }
    return columns;
  }

  /**
   * Starting stty takes a fraction of the time that loading native code for an ioctl would. It gets
   * our own descriptor, as after sudo we may not open the terminal again.
   */
  private static int askStty() {
    boolean stdout = Descriptor.STDOUT == Descriptor.TERMINAL;
    ProcessBuilder stty =
        stdout
            ? new ProcessBuilder("/bin/sh", "-c", "exec stty size <&1 >&2")
                .redirectOutput(Redirect.INHERIT)
            : new ProcessBuilder("/bin/sh", "-c", "exec stty size <&2 2>&1")
                .redirectError(Redirect.INHERIT);
    try {
      Process process = stty.start();
      try (InputStream answer = stdout ? process.getErrorStream() : process.getInputStream()) {
        String size = new String(answer.readAllBytes(), US_ASCII).strip();
        return number(size.substring(size.indexOf(' ') + 1));
      }
    } catch (IOException e) {
      return -1;
    }
  }

  private static int number(String text) {
    try {
      return Short.parseShort(text);
    } catch (NumberFormatException e) {
      return -1;
    }
  }

  @Override
  public int columnsOf(int codePoint) {
    // Some terminals widen the character before the selector.
    return codePoint < FIRST_COMBINING || codePoint == EMOJI_SELECTOR
        ? 1
        : Math.max(0, WCWidth.wcwidth(codePoint));
  }
}
