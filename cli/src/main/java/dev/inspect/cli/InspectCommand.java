package dev.inspect.cli;

import dev.inspect.capture.FrameSource;
import dev.inspect.capture.live.BadFilterException;
import dev.inspect.cli.options.FileOptions;
import dev.inspect.cli.options.InterfaceOptions;
import dev.inspect.cli.options.Job;
import dev.inspect.cli.options.PipelineOptions;
import dev.inspect.cli.options.UsageException;
import dev.inspect.cli.syntax.Command;
import dev.inspect.cli.syntax.Flag;
import dev.inspect.cli.syntax.OptionGroup;
import dev.inspect.decoder.view.View;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Model.CommandSpec;

/** Captures, or reads a file. */
final class InspectCommand extends Command {
  static final String SYNOPSIS = "inspect [OPTIONS] [FILE...] [BPF EXPRESSION]";
  static final String SHORT_USAGE =
      "Usage: "
          + InspectCommand.SYNOPSIS
          + "\n\n"
          + HelpPage.EXAMPLES
          + "\nGive --iface NAME or a FILE. inspect --help lists the options.\n";

  final InterfaceOptions interfaces = include(new InterfaceOptions());
  final FileOptions files = include(new FileOptions());
  final PipelineOptions pipeline = include(new PipelineOptions(View.PACKETS));

  final List<String> words = operands("BPF", HIDDEN);

  final Flag help = inherited(named("-h --help", "Show this help.").usageHelp(true));

  final Flag helpAll = inherited(named("--help-all", "Describe every option.").help(true));

  final Flag debug = inherited(named("--debug", "Show a stack trace on failure."));

  final Flag version = flag("-V --version", "Show the version.");

  final Flag listsInterfaces = flag("-D", HIDDEN);

  InspectCommand() {
    super(
        OptionGroup.OTHER,
        "inspect",
        "Show what is really on a port, and why a connection failed.");
  }

  @Override
  protected void configure(CommandSpec spec) {
    spec.usageMessage().customSynopsis(InspectCommand.SYNOPSIS, "inspect COMMAND [--help]");
  }

  @Override
  public int call() throws IOException {
    if (version.isSet()) {
      System.out.println("inspect " + version());
      return 0;
    }
    if (listsInterfaces.isSet()) {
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
}
