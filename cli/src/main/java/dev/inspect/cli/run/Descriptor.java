package dev.inspect.cli.run;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** What a standard stream is joined to. */
public enum Descriptor {
  TERMINAL,
  /** A pipe, a FIFO or a socket: something whose reader may leave. */
  PIPE,
  OTHER;

  public static final Descriptor STDIN = of(0);
  public static final Descriptor STDOUT = of(1);
  public static final Descriptor STDERR = of(2);

  /** Asks /proc, as loading native code for isatty would slow every start. */
  private static Descriptor of(int number) {
    Path link = Path.of("/proc/self/fd/" + number);
    try {
      String target = Files.readSymbolicLink(link).toString();
      if (target.startsWith("/dev/pts/")
          || target.startsWith("/dev/tty")
          || target.equals("/dev/console")) {
        return TERMINAL;
      }
      return target.startsWith("/dev/") || Files.isRegularFile(link) ? OTHER : PIPE;
    } catch (IOException e) {
      return PIPE;
    }
  }
}
