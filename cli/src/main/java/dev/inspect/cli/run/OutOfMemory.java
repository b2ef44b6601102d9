package dev.inspect.cli.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Reports that memory ran out, on whichever thread. All that this takes is made beforehand. */
public final class OutOfMemory implements Thread.UncaughtExceptionHandler {
  private static final int MAX_CAUSES = 16;
  private static final long HEAP_MIB = Runtime.getRuntime().maxMemory() >> 20;
  private static final FileOutputStream ERR = new FileOutputStream(FileDescriptor.err);
  private static final byte[] LINE =
      ("inspect: out of memory, with a heap of "
              + HEAP_MIB
              + " MiB: narrow the filter, lower the limits, or set INSPECT_JAVA_OPTIONS=-Xmx"
              + 2 * HEAP_MIB
              + "m\n")
          .getBytes(UTF_8);

  /** Given up to make room for an orderly end. It is null once the line is out. */
  private static byte @Nullable [] reserve = new byte[1 << 18];

  private OutOfMemory() {}

  /** Makes running out on any thread end the run, with exit 1. */
  public static void install() {
    Thread.setDefaultUncaughtExceptionHandler(new OutOfMemory());
    // Resolving a class for the first time takes memory too.
    var unused = isCauseOf(new OutOfMemoryError());
  }

  /** Whether a failure comes down to this, though another thread or layer has wrapped it. */
  public static boolean isCauseOf(Throwable failure) {
    Throwable cause = failure;
    for (int i = 0; cause != null && i < MAX_CAUSES; i++, cause = cause.getCause()) {
      if (cause instanceof OutOfMemoryError) {
        return true;
      }
    }
    return false;
  }

  /** Prints the line, once. */
  public static synchronized void report() {
    if (reserve != null) {
      reserve = null;
      try {
        ERR.write(LINE);
      } catch (IOException expected) {
        // The exit code is all that is left.
      }
    }
  }

  @Override
  public void uncaughtException(Thread thread, Throwable failure) {
    if (isCauseOf(failure)) {
      report();
      Shutdown.abort();
    } else {
      Console.say("thread " + thread.getName() + " failed unexpectedly: report this trace");
      failure.printStackTrace(System.err);
    }
  }
}
