package dev.inspect.cli;

import dev.inspect.capture.FrameSource;
import dev.inspect.cli.options.FileOptions;
import dev.inspect.cli.options.InterfaceOptions;
import dev.inspect.cli.options.Job;
import dev.inspect.cli.options.PipelineOptions;
import dev.inspect.cli.options.Shortcut;
import dev.inspect.cli.options.UsageException;
import dev.inspect.decoder.view.View;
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
    customSynopsis = {InspectCommand.SYNOPSIS, "inspect COMMAND [--help]"},
    description = "Show what is really on a port, and why a connection failed.")
final class InspectCommand implements Callable<Integer> {
  static final String SYNOPSIS = "inspect (--iface NAME | --read FILE) [OPTIONS] [BPF EXPRESSION]";
  private static final String SHORT_USAGE =
      "Usage: "
          + InspectCommand.SYNOPSIS
          + "\n\n"
          + HelpPage.EXAMPLES
          + "\nGive --iface NAME or --read FILE. inspect --help lists the options.\n";

  @Mixin InterfaceOptions interfaces = new InterfaceOptions();
  @Mixin FileOptions files = new FileOptions();
  @Mixin PipelineOptions pipeline = new PipelineOptions(View.PACKETS);

  @Parameters(paramLabel = "BPF", hidden = true)
  List<String> words = new ArrayList<>();

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = CommandLine.ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(
      names = "--help-all",
      help = true,
      scope = CommandLine.ScopeType.INHERIT,
      description = "Describe every option.")
  boolean helpAll;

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
      System.out.println("inspect " + version());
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

  static String version() {
    return String.valueOf(Main.class.getPackage().getImplementationVersion());
  }

  boolean readQuickly(String... arguments) {
    return new Shortcut(interfaces, files, pipeline).read(arguments);
  }
}
