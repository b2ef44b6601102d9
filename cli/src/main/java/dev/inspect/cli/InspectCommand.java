package dev.inspect.cli;

import dev.inspect.capture.FrameSource;
import dev.inspect.capture.live.BadFilterException;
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
  static final String SYNOPSIS = "inspect [OPTIONS] [FILE...] [BPF EXPRESSION]";
  static final String SHORT_USAGE =
      "Usage: "
          + InspectCommand.SYNOPSIS
          + "\n\n"
          + HelpPage.EXAMPLES
          + "\nGive --iface NAME or a FILE. inspect --help lists the options.\n";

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

  @Option(names = "-D", hidden = true)
  boolean listsInterfaces;

  @Override
  public Integer call() throws IOException {
    if (version) {
      System.out.println("inspect " + version());
      return 0;
    }
    if (listsInterfaces) {
      interfaces.namespace().enter();
      InterfacesCommand.listNumbered();
      return 0;
    }
    int named = interfaces.chosen() || words.isEmpty() ? 0 : Words.countFiles(words);
    files.add(words.subList(0, named));
    List<String> expression = words.subList(named, words.size());
    pipeline.select().addFilter(expression);
    if (!interfaces.chosen() && !files.chosen()) {
      refuseStrays(expression);
      throw new UsageException(
          "say where to look: add -i any to watch every interface (it takes sudo), or name a capture file");
    }
    try {
      run();
    } catch (BadFilterException e) {
      refuseStrays(expression);
      throw e;
    }
    return 0;
  }

  private static void refuseStrays(List<String> expression) throws IOException {
    String cure = expression.isEmpty() ? null : StrayWords.explain(expression);
    if (cure != null) {
      throw new UsageException(cure);
    }
  }

  @SuppressWarnings("try") // The job reaches the source by itself.
  private void run() throws IOException {
    UsageException.require(
        !interfaces.chosen() || !files.chosen(), "give --iface or --read, not both");
    pipeline.check();
    interfaces.check(pipeline.select());
    files.check();
    Job job = files.chosen() ? files.open() : interfaces.open(pipeline.select());
    try (FrameSource source = job.source()) {
      pipeline.run(job);
    }
  }

  static String version() {
    return String.valueOf(Main.class.getPackage().getImplementationVersion());
  }

  boolean readQuickly(String... arguments) {
    return new Shortcut(interfaces, files, pipeline, words).read(arguments);
  }
}
