package dev.inspect.cli.options;

import dev.inspect.capture.Link;
import dev.inspect.capture.live.LiveOptions;
import dev.inspect.capture.live.LiveSource;
import dev.inspect.cli.run.Console;
import dev.inspect.cli.run.LibpcapInstaller;
import dev.inspect.decoder.echo.Echo;
import dev.inspect.decoder.select.Selection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Interfaces as the source, and the echo. */
public final class InterfaceOptions {
  enum Direction {
    IN,
    OUT,
    INOUT;

    /** Narrows a BPF expression, which may be "". */
    String narrow(String filter) {
      if (this == INOUT) {
        return filter;
      }
      return (this == IN ? "inbound" : "outbound")
          + (filter.isEmpty() ? "" : " and (" + filter + ")");
    }
  }

  @Option(
      names = {"-i", "--iface"},
      paramLabel = "NAME",
      description = "Capture on an interface, or on any; repeatable.")
  List<String> names = new ArrayList<>();

  @Option(
      names = {"-s", "--snaplen"},
      paramLabel = "BYTES",
      description = "Keep only so much of each frame.")
  int snaplen;

  @Option(
      names = {"-B", "--buffer"},
      paramLabel = "SIZE",
      description = "The kernel's buffer (64MiB); a bare number is KiB.")
  @Nullable String buffer;

  @Option(names = "--promiscuous", description = "Also capture frames meant for other hosts.")
  boolean promiscuous;

  @Option(names = "--echo", description = "Answer datagrams to --udp ports with their payload.")
  boolean echo;

  @Option(
      names = "--echo-rate",
      paramLabel = "N",
      description = "Send at most N replies a second (" + Echo.DEFAULT_RATE + ").")
  @Nullable Long echoRate;

  @Option(
      names = {"-Q", "--direction"},
      paramLabel = "in|out",
      description = "Only what this host receives, or sends.")
  Direction direction = Direction.INOUT;

  @Option(names = "-p", hidden = true)
  boolean notPromiscuous;

  @Mixin NamespaceOptions namespace = new NamespaceOptions();

  @Option(names = "--interface", hidden = true)
  void add(String name) {
    names.add(name);
  }

  public NamespaceOptions namespace() {
    return namespace;
  }

  public boolean chosen() {
    return !names.isEmpty();
  }

  /** Chooses every interface, unless some were named. */
  public void defaultToAny() {
    if (!chosen()) {
      names.add("any");
    }
  }

  public void check(SelectOptions select) {
    UsageException.require(
        snaplen >= 0 && snaplen <= Link.DEFAULT_SNAPLEN,
        "--snaplen must be 0 (all) to " + Link.DEFAULT_SNAPLEN);
    UsageException.require(
        chosen() || (snaplen == 0 && buffer == null && !promiscuous && namespace.name == null),
        "--snaplen, --buffer, --promiscuous and --netns need --iface");
    UsageException.require(
        chosen() || direction == Direction.INOUT,
        "-Q needs --iface: in a file, select by address, as in 'src host 10.0.0.1'");
    UsageException.require(
        bufferBytes() > 0 && bufferBytes() <= 1L << 30,
        "--buffer must be more than 0 and at most 1GiB");
    UsageException.require(
        names.size() == 1 || !names.contains("any"), "'any' is every interface: give it alone");
    UsageException.require(
        echoRate == null || (echo && echoRate > 0),
        "--echo-rate needs --echo, and a rate of 1 or more");
    if (echo) {
      UsageException.require(
          chosen(),
          "--echo answers live traffic, so it needs --iface: to send a file, use inspect replay");
      int ports = select.selection().udp().toArray().length;
      UsageException.require(
          ports > 0 && ports <= Echo.MAX_PORTS && !select.selection().udp().contains(0),
          "--echo needs the ports to answer on, from 1 up and at most "
              + Echo.MAX_PORTS
              + " of them: add --udp 8080");
    }
  }

  private long bufferBytes() {
    return buffer == null ? LiveOptions.DEFAULT_BUFFER : Quantities.size(buffer, 1024);
  }

  /** Opens the interfaces. The caller closes the job's source. */
  public Job open(SelectOptions select) throws IOException {
    LibpcapInstaller.ensure();
    namespace.enter();
    Selection selection = select.selection();
    LiveOptions options =
        new LiveOptions(
            snaplen == 0 ? Link.DEFAULT_SNAPLEN : snaplen,
            (int) bufferBytes(),
            promiscuous && !notPromiscuous,
            echo,
            type -> direction.narrow(selection.prefilter(type)),
            select.bpf());
    LiveSource source = LiveSource.open(names, options);
    source.warnings().forEach(warning -> Console.say("warning: " + warning));
    if (direction == Direction.OUT && source.names().contains("lo")) {
      Console.say("warning: lo: every packet there counts as received, so -Q out shows none");
    }
    Job job = new Job(source);
    job.filteredByKernel = true;
    String answering = "";
    if (echo) {
      job.echoRate = echoRate == null ? Echo.DEFAULT_RATE : echoRate;
      answering = ", echoing at most " + job.echoRate + " datagrams a second";
    }
    return job.announce(
        "listening on " + String.join(", ", source.names()) + answering + " (Ctrl-C stops)");
  }
}
