package dev.inspect.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.live.BadFilterException;
import dev.inspect.cli.options.UsageException;
import dev.inspect.cli.run.Console;
import dev.inspect.cli.run.OutOfMemory;
import dev.inspect.cli.run.Shutdown;
import dev.inspect.cli.run.Stdout;
import java.io.PrintWriter;
import java.nio.file.InvalidPathException;
import java.util.List;

/** The entry point. Exit 0: finished or stopped. Exit 1: failed. Exit 2: wrong usage. */
public final class Main {
  private static final int FAILED = 1;
  private static final int USAGE = 2;

  private Main() {}

  public static void main(String[] arguments) {
    Shutdown.install();
    OutOfMemory.install();
    int code = FAILED;
    try {
      code = execute(arguments);
    } finally {
      Shutdown.exit(code);
    }
  }

  static int execute(String... arguments) {
    try {
      if (arguments.length == 0) {
        System.err.print(InspectCommand.SHORT_USAGE);
        return USAGE;
      }
      Arguments.check(arguments);
      return Commands.execute(arguments);
    } catch (Exception | Error e) {
      return failure(e, arguments);
    }
  }

  private static int failure(Throwable e, String[] arguments) {
    boolean exhausted = OutOfMemory.isCauseOf(e);
    if (exhausted) {
      OutOfMemory.report();
    } else if (e instanceof Stdout.Closed) {
      return 0;
    }
    if (List.of(arguments).contains("--debug")) {
      e.printStackTrace(new PrintWriter(System.err, true, UTF_8));
    }
    if (exhausted) {
      return FAILED;
    }
    if (e instanceof UsageException || e instanceof BadFilterException) {
      Console.say(String.valueOf(e.getMessage()));
      if (e instanceof UsageException usage) {
        usage.details().forEach(Console::detail);
      }
      return USAGE;
    }
    if (e instanceof CaptureException) {
      Console.say(String.valueOf(e.getMessage()));
    } else if (e instanceof InvalidPathException path) {
      Console.say("cannot use the file name " + path.getInput() + ": " + path.getReason());
    } else {
      Console.say("failed unexpectedly (" + e + "): run again with --debug, and report the trace");
    }
    return FAILED;
  }
}
