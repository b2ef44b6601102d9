package dev.inspect.cli.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inspect.decoder.text.Escapes;
import java.io.FileDescriptor;
import java.io.IOException;
import java.time.Duration;

/** Everything that is not a record goes here, to stderr, as one safe line. */
public final class Console {
  private static final AbandonableOutput ERR = new AbandonableOutput(FileDescriptor.err);
  private static final String CLEAR_LINE = "\r\033[K";

  /** A line this short is not worth asking for the terminal's width. */
  private static final int SHORT = 50;

  private static boolean statusShown;

  private Console() {}

  /** Prints a line. Any thread may call it, with text that came from a file or the wire. */
  public static synchronized void say(String message) {
    clearStatus();
    String line = "inspect: " + Escapes.oneLine(message);
    print((line.length() > SHORT ? UserTerminal.wrap(line, Descriptor.STDERR) : line) + "\n");
  }

  /** Prints a line under the last message. It must be safe on a terminal. */
  public static synchronized void detail(String line) {
    print("    " + line + "\n");
  }

  /** Shows a line that the next one replaces. Stderr must be a terminal. */
  static synchronized void status(String message) {
    print(CLEAR_LINE + "inspect: " + message);
    statusShown = true;
  }

  static synchronized void clearStatus() {
    if (statusShown) {
      print(CLEAR_LINE);
      statusShown = false;
    }
  }

  private static void print(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    try {
      ERR.write(bytes, 0, bytes.length);
    } catch (IOException expected) {
      // There is nowhere left to say so.
    }
  }

  /** Stderr may share stdout's unread pipe, and must not hold a stop up either. */
  static void abandonIfStuck(Duration patience) throws IOException {
    ERR.abandonIfStuck(patience);
  }
}
