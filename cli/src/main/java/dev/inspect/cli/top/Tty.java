package dev.inspect.cli.top;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inspect.capture.CaptureException;
import dev.inspect.cli.run.UserTerminal;
import java.io.Closeable;
import java.io.IOError;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.jline.terminal.Attributes;
import org.jline.terminal.Size;
import org.jline.terminal.Terminal;
import org.jline.terminal.impl.PosixSysTerminal;
import org.jline.terminal.impl.exec.ExecPty;
import org.jline.terminal.impl.exec.ExecTerminalProvider;
import org.jline.utils.AttributedString;
import org.jline.utils.InfoCmp.Capability;
import org.jline.utils.NonBlockingReader;
import org.jline.utils.ShutdownHooks;

/**
 * The user's terminal, as /dev/tty: stdin may be the capture, and after sudo no other name of it
 * may be open to us. JLine sets it through stty, so that no native library is unpacked.
 */
final class Tty implements Closeable {
  /** How long the bytes of one key may take to come. */
  private static final int KEY_MILLIS = 50;

  private final Terminal terminal;
  private final Attributes original;
  private int resizesSeen = -1;
  private int columns;
  private int rows;
  private boolean entered;

  private static final class ControllingPty extends ExecPty {
    ControllingPty() {
      super(new ExecTerminalProvider(), null, "/dev/tty");
    }
  }

  /** On a signal JLine's own hook would close the terminal before the screen is put back. */
  private static final class OwnedTerminal extends PosixSysTerminal {
    OwnedTerminal(String type) throws IOException {
      super("inspect", type, new ControllingPty(), UTF_8, false, SignalHandler.SIG_DFL);
      ShutdownHooks.remove(closer);
    }
  }

  Tty() throws CaptureException {
    String type = Objects.requireNonNullElse(System.getenv("TERM"), Terminal.TYPE_DUMB);
    try {
      terminal = new OwnedTerminal(type);
      original = terminal.getAttributes();
    } catch (IOException | IOError e) {
      throw new CaptureException(
          "--show top needs a terminal, and there is none: use --show flows, or ssh -t", e);
    }
    if (terminal.getStringCapability(Capability.cursor_address) == null) {
      throw new CaptureException(
          "--show top cannot draw on a terminal of type "
              + type
              + ": set TERM, or use --show flows");
    }
  }

  /** Whether the locale lets us draw with more than ASCII. */
  static boolean unicode() {
    // The launcher runs Java in a UTF-8 locale, and passes on the user's own.
    return System.getProperty("inspect.locale", "").matches("(?i).*utf-?8.*");
  }

  /** Takes over the screen and the keys. Ctrl-C and Ctrl-Z become keys too. */
  void enter() {
    entered = true;
    terminal.enterRawMode();
    Attributes raw = terminal.getAttributes();
    raw.setLocalFlag(Attributes.LocalFlag.ISIG, false);
    terminal.setAttributes(raw);
    terminal.puts(Capability.enter_ca_mode);
    terminal.puts(Capability.cursor_invisible);
  }

  /** Reads the size again if it may have changed, and says whether it did so. */
  boolean measure() {
    int resizes = UserTerminal.Resizes.count();
    if (resizes == resizesSeen) {
      return false;
    }
    resizesSeen = resizes;
    Size size = terminal.getSize();
    columns = size.getColumns() > 0 ? size.getColumns() : 80;
    rows = size.getRows() > 0 ? size.getRows() : 24;
    return true;
  }

  int columns() {
    return columns;
  }

  int rows() {
    return rows;
  }

  /** Writes every row, so that a message on stderr does not stay in the picture. */
  void draw(List<AttributedString> lines) {
    for (int row = 0; row < rows; row++) {
      AttributedString line = row < lines.size() ? lines.get(row) : AttributedString.EMPTY;
      // Writing the last cell would scroll some terminals.
      line = line.columnSubSequence(0, row == rows - 1 ? columns - 1 : columns);
      terminal.puts(Capability.cursor_address, row, 0);
      line.print(terminal);
      if (line.columnLength() < columns) {
        terminal.puts(Capability.clr_eol);
      }
    }
    terminal.puts(Capability.cursor_address, 0, 0);
    terminal.flush();
  }

  /** Waits for a key, and returns a character or one of {@link Keys}. */
  int key(int millis) throws IOException {
    NonBlockingReader reader = terminal.reader();
    int key = reader.read(millis);
    if (key == NonBlockingReader.READ_EXPIRED || key == NonBlockingReader.EOF) {
      return key == NonBlockingReader.EOF ? Keys.INTERRUPT : Keys.NONE;
    }
    int second = key == Keys.ESCAPE ? reader.peek(KEY_MILLIS) : 0;
    if (second != '[' && second != 'O') {
      return key;
    }
    reader.read();
    StringBuilder sequence = new StringBuilder();
    int next;
    do {
      next = reader.read(KEY_MILLIS);
      sequence.append((char) next);
    } while (next >= ' ' && next < '@' && sequence.length() < 16);
    return Keys.named(sequence.toString());
  }

  @Override
  public void close() throws IOException {
    try (terminal) {
      if (entered) {
        terminal.puts(Capability.exit_attribute_mode);
        terminal.puts(Capability.cursor_normal);
        terminal.puts(Capability.exit_ca_mode);
        terminal.flush();
        terminal.setAttributes(original);
      }
    }
  }
}
