package dev.inspect.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.live.BadFilterException;
import dev.inspect.cli.options.UsageException;
import dev.inspect.cli.run.Console;
import dev.inspect.cli.run.Shutdown;
import dev.inspect.cli.run.Stdout;
import java.io.PrintWriter;
import java.nio.file.InvalidPathException;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;

/** The entry point. Exit 0: finished or stopped. Exit 1: failed. Exit 2: wrong usage. */
public final class Main {
  private static final int FAILED = 1;
  private static final int USAGE = 2;

  private Main() {}

  public static void main(String[] arguments) {
    Shutdown.install();
    int code = FAILED;
    try {
      code = execute(arguments);
    } finally {
      Shutdown.exit(code);
    }
  }

  static int execute(String... arguments) {
    try {
      List<CommandLine> chain =
          Commands.forArguments(arguments).parseArgs(arguments).asCommandLineList();
      CommandLine last = chain.get(chain.size() - 1);
      InspectCommand root = chain.get(0).getCommand();
      if (root.help || root.helpAll) {
        CommandSpec command = (chain.size() == 1 ? Commands.all() : last).getCommandSpec();
        Stdout.STREAM.write(HelpPage.of(command, root.helpAll).getBytes(UTF_8));
        return 0;
      }
      if (last.getCommand() instanceof Callable<?> command) {
        return command.call() instanceof Integer code ? code : 0;
      }
      throw new UsageException(
          last.getCommandName()
              + " needs one of: "
              + String.join(", ", last.getSubcommands().keySet()));
    } catch (ParameterException e) {
      Console.say(UsageErrors.explain(e));
      return USAGE;
    } catch (Exception | Error e) {
      return failure(e, arguments);
    }
  }

  private static int failure(Throwable e, String[] arguments) {
    if (e instanceof Stdout.Closed) {
      return 0;
    }
    if (List.of(arguments).contains("--debug")) {
      e.printStackTrace(new PrintWriter(System.err, true, UTF_8));
    }
    if (e instanceof UsageException || e instanceof BadFilterException) {
      Console.say(String.valueOf(e.getMessage()));
      return USAGE;
    }
    if (e instanceof CaptureException) {
      Console.say(String.valueOf(e.getMessage()));
    } else if (e instanceof InvalidPathException path) {
      Console.say(
          "cannot use the file name " + path.getInput() + " in this locale: set LC_ALL=C.UTF-8");
    } else if (e instanceof OutOfMemoryError) {
      Console.say("out of memory: lower the limits, or set INSPECT_JAVA_OPTIONS=-Xmx2g");
    } else {
      Console.say("failed unexpectedly (" + e + "): run again with --debug, and report the trace");
    }
    return FAILED;
  }
}
