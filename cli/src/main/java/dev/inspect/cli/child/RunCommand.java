package dev.inspect.cli.child;

import dev.inspect.capture.FrameSource;
import dev.inspect.capture.linux.Privileges;
import dev.inspect.cli.options.InterfaceOptions;
import dev.inspect.cli.options.Job;
import dev.inspect.cli.options.PipelineOptions;
import dev.inspect.cli.options.UsageException;
import dev.inspect.cli.run.Stdout;
import dev.inspect.cli.syntax.Command;
import dev.inspect.cli.syntax.Flag;
import dev.inspect.decoder.view.View;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Model.CommandSpec;

/** Runs a command, and shows its traffic. */
public final class RunCommand extends Command {
  final List<String> command = operands("COMMAND", "A program and its arguments.");

  final Flag proxy = flag("--proxy", "Be its HTTP proxy, as when we may not capture.");

  final Flag noKeys = flag("--no-keys", "Do not have it log its TLS keys.");

  final InterfaceOptions interfaces = include(new InterfaceOptions());
  final PipelineOptions pipeline = include(new PipelineOptions(View.CALLS));

  public RunCommand() {
    super("run", "Run a command and show its calls, inside TLS too.");
  }

  @Override
  protected void configure(CommandSpec spec) {
    // What follows the program's name is its own, also with no "--".
    spec.parser().stopAtPositional(true);
    spec.usageMessage().customSynopsis("inspect run [OPTIONS] -- COMMAND...");
    spec.usageMessage()
        .footer(
            "",
            "The command's output goes to stderr, and its exit status is ours.",
            "",
            "  sudo inspect run -- curl https://localhost:8443/users",
            "  sudo inspect run --show messages --format json -- python3 app.py | jq .",
            "  sudo inspect run -q --embed-keys -w test.pcapng -- mvn test");
  }

  @Override
  public int call() throws IOException {
    UsageException.require(
        !command.isEmpty(), "say what to run: inspect run -- curl https://localhost:8443/");
    UsageException.require(
        !proxy.isSet() || !interfaces.chosen(), "give --proxy or --iface, not both");
    boolean captures = !proxy.isSet() && (interfaces.chosen() || Privileges.mayCapture());
    if (captures) {
      interfaces.defaultToAny();
    }
    pipeline.check();
    interfaces.check(pipeline.select());
    Environment environment = Environment.of(pipeline.root().successor());
    Job job =
        captures
            ? interfaces.open(pipeline.select())
            : ProxyFallback.open(environment, proxy.isSet());
    try (FrameSource source = job.source()) {
      Supervisor supervisor = new Supervisor(command, source::stop);
      try (CommandSession session =
          new CommandSession(supervisor, environment, pipeline, captures)) {
        if (!noKeys.isSet()) {
          session.logKeys();
        }
        pipeline.run(job.about(session));
      } catch (Stdout.Closed expected) {
        // It is no failure, and the status is still the command's.
      }
      return supervisor.status();
    }
  }
}
