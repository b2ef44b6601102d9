package dev.inspect.cli;

import dev.inspect.capture.FrameSource;
import dev.inspect.cli.options.FileOptions;
import dev.inspect.cli.options.InterfaceOptions;
import dev.inspect.cli.options.Job;
import dev.inspect.cli.options.PipelineOptions;
import dev.inspect.cli.options.Show;
import dev.inspect.cli.options.UsageException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Captures, or reads a file. */
@Command(
    name = "inspect",
    sortOptions = false,
    description = "Show what is really on a port, and why a connection failed.")
final class InspectCommand implements Callable<Integer> {
  private static final String SHORT_USAGE =
      """
      Usage: inspect (--iface NAME | --read FILE) [OPTIONS] [BPF EXPRESSION]

        sudo inspect --iface lo --udp 8080      watch a port
        inspect --read FILE --show flows        see why connections failed
        inspect proxy 8080 --to 3000            watch without root
        inspect interfaces                      list the interfaces

      inspect --help lists every option.
      """;

  @Mixin InterfaceOptions interfaces = new InterfaceOptions();
  @Mixin FileOptions files = new FileOptions();
  @Mixin PipelineOptions pipeline = new PipelineOptions(Show.PACKETS);

  @Parameters(paramLabel = "BPF", description = "A BPF expression, as for tcpdump.")
  List<String> words = new ArrayList<>();

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = CommandLine.ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(
      names = "--debug",
      scope = CommandLine.ScopeType.INHERIT,
      description = "Show a stack trace on failure.")
  boolean debug;

  @Option(
      names = {"-V", "--version"},
      description = "Show the version.")
  boolean version;

  @Override
  @SuppressWarnings("try") // The job reaches the source by itself.
  public Integer call() throws IOException {
    if (version) {
      System.out.println("inspect " + Main.class.getPackage().getImplementationVersion());
      return 0;
    }
    pipeline.select().addFilter(words);
    UsageException.require(
        !interfaces.chosen() || !files.chosen(), "give --iface or --read, not both");
    pipeline.check();
    interfaces.check(pipeline.select());
    files.check();
    if (!interfaces.chosen() && !files.chosen()) {
      System.err.print(SHORT_USAGE);
      return 2;
    }
    Job job = files.chosen() ? files.open() : interfaces.open(pipeline.select());
    try (FrameSource source = job.source()) {
      pipeline.run(job);
    }
    return 0;
  }
}
