package dev.inspect.cli.child;

import dev.inspect.capture.FrameSource;
import dev.inspect.capture.linux.Privileges;
import dev.inspect.cli.options.InterfaceOptions;
import dev.inspect.cli.options.Job;
import dev.inspect.cli.options.PipelineOptions;
import dev.inspect.cli.options.UsageException;
import dev.inspect.cli.run.Stdout;
import dev.inspect.decoder.view.View;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Runs a command, and shows its traffic. */
@Command(
    name = "run",
    customSynopsis = "inspect run [OPTIONS] -- COMMAND...",
    description = "Run a command and show its calls, inside TLS too.",
    footer = {
      "",
      "The command's output goes to stderr, and its exit status is ours.",
      "",
      "  sudo inspect run -- curl https://localhost:8443/users",
      "  sudo inspect run --show messages --format json -- python3 app.py | jq .",
      "  sudo inspect run -q --embed-keys -w test.pcapng -- mvn test"
    })
public final class RunCommand implements Callable<Integer> {
  @Parameters(paramLabel = "COMMAND", description = "A program and its arguments.")
  List<String> command = new ArrayList<>();

  @Option(names = "--proxy", description = "Be its HTTP proxy, as when we may not capture.")
  boolean proxy;

  @Option(names = "--no-keys", description = "Do not have it log its TLS keys.")
  boolean noKeys;

  @Mixin InterfaceOptions interfaces = new InterfaceOptions();
  @Mixin PipelineOptions pipeline = new PipelineOptions(View.CALLS);

  /** What follows the program's name is its own, also with no "--". */
  @Spec
  void configure(CommandSpec spec) {
    spec.parser().stopAtPositional(true);
  }

  @Override
  public Integer call() throws IOException {
    UsageException.require(
        !command.isEmpty(), "say what to run: inspect run -- curl https://localhost:8443/");
    UsageException.require(!proxy || !interfaces.chosen(), "give --proxy or --iface, not both");
    boolean captures = !proxy && (interfaces.chosen() || Privileges.mayCapture());
    if (captures) {
      interfaces.defaultToAny();
    }
    pipeline.check();
    interfaces.check(pipeline.select());
    Environment environment = Environment.of(pipeline.root().successor());
    Job job =
        captures ? interfaces.open(pipeline.select()) : ProxyFallback.open(environment, proxy);
    try (FrameSource source = job.source()) {
      Supervisor supervisor = new Supervisor(command, source::stop);
      try (CommandSession session =
          new CommandSession(supervisor, environment, pipeline, captures)) {
        if (!noKeys) {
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
