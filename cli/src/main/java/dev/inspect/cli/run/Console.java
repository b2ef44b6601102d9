package dev.inspect.cli.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inspect.decoder.text.Escapes;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;

/** Everything that is not a record goes here, to stderr, as one safe line. */
public final class Console {
  private static final PrintStream ERR =
      new PrintStream(new FileOutputStream(FileDescriptor.err), false, UTF_8);
  private static final String CLEAR_LINE = "\r\033[K";

  private static boolean statusShown;

  private Console() {}

  /** Prints a line. Any thread may call it, with text that came from a file or the wire. */
  public static synchronized void say(String message) {
    clearStatus();
    ERR.print("inspect: " + Escapes.oneLine(message) + "\n");
    ERR.flush();
  }

  /** Shows a line that the next one replaces. Stderr must be a terminal. */
  static synchronized void status(String message) {
    ERR.print(CLEAR_LINE + "inspect: " + message);
    ERR.flush();
    statusShown = true;
  }

  static synchronized void clearStatus() {
    if (statusShown) {
      ERR.print(CLEAR_LINE);
      ERR.flush();
      statusShown = false;
    }
  }
}
