package dev.inspect.cli.options;

import dev.inspect.capture.Link;
import dev.inspect.capture.live.LiveOptions;
import dev.inspect.capture.live.LiveSource;
import dev.inspect.cli.run.Console;
import dev.inspect.cli.run.LibpcapInstaller;
import dev.inspect.cli.syntax.Flag;
import dev.inspect.cli.syntax.Option;
import dev.inspect.cli.syntax.OptionGroup;
import dev.inspect.cli.syntax.OptionSet;
import dev.inspect.cli.syntax.Setting;
import dev.inspect.decoder.echo.Echo;
import dev.inspect.decoder.select.Selection;
import java.io.IOException;
import java.util.List;

/** Interfaces as the source, and the echo. */
public final class InterfaceOptions extends OptionSet {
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

  final List<String> names =
      repeated(
          "-i --iface", "NAME", String.class, "Capture on an interface, or on any; repeatable.");

  final Setting<Integer> snaplen =
      setting("-s --snaplen", "BYTES", 0, "Keep only so much of each frame.");

  final Option<String> buffer =
      option(
          "-B --buffer",
          "SIZE",
          String.class,
          "The kernel's buffer (64MiB); a bare number is KiB.");

  final Flag promiscuous = flag("--promiscuous", "Also capture frames meant for other hosts.");

  final Flag echo = flag("--echo", "Answer datagrams to --udp ports with their payload.");

  final Option<Long> echoRate =
      option(
          "--echo-rate",
          "N",
          Long.class,
          "Send at most N replies a second (" + Echo.DEFAULT_RATE + ").");

  final Setting<Direction> direction =
      setting(
          "-Q --direction", "in|out", Direction.INOUT, "Only what this host receives, or sends.");

  final Flag notPromiscuous = flag("-p", HIDDEN);

  final NamespaceOptions namespace = include(new NamespaceOptions());

  public InterfaceOptions() {
    super(OptionGroup.SOURCE);
    alias("--interface", "<add>", names);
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
        snaplen.get() >= 0 && snaplen.get() <= Link.DEFAULT_SNAPLEN,
        "--snaplen must be 0 (all) to " + Link.DEFAULT_SNAPLEN);
    UsageException.require(
        chosen()
            || (snaplen.get() == 0
                && !buffer.given()
                && !promiscuous.isSet()
                && !namespace.name.given()),
        "--snaplen, --buffer, --promiscuous and --netns need --iface");
    UsageException.require(
        chosen() || direction.get() == Direction.INOUT,
        "-Q needs --iface: in a file, select by address, as in 'src host 10.0.0.1'");
    UsageException.require(
        bufferBytes() > 0 && bufferBytes() <= 1L << 30,
        "--buffer must be more than 0 and at most 1GiB");
    UsageException.require(
        names.size() == 1 || !names.contains("any"), "'any' is every interface: give it alone");
    UsageException.require(
        !echoRate.given() || (echo.isSet() && echoRate.get() > 0),
        "--echo-rate needs --echo, and a rate of 1 or more");
    if (echo.isSet()) {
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
    return buffer.given() ? Quantities.size(buffer.get(), 1024) : LiveOptions.DEFAULT_BUFFER;
  }

  /** Opens the interfaces. The caller closes the job's source. */
  public Job open(SelectOptions select) throws IOException {
    LibpcapInstaller.ensure();
    namespace.enter();
    Selection selection = select.selection();
    LiveOptions options =
        new LiveOptions(
            snaplen.get() == 0 ? Link.DEFAULT_SNAPLEN : snaplen.get(),
            (int) bufferBytes(),
            promiscuous.isSet() && !notPromiscuous.isSet(),
            echo.isSet(),
            type -> direction.get().narrow(selection.prefilter(type)),
            select.bpf());
    LiveSource source = LiveSource.open(names, options);
    source.warnings().forEach(warning -> Console.say("warning: " + warning));
    if (direction.get() == Direction.OUT && source.names().contains("lo")) {
      Console.say("warning: lo: every packet there counts as received, so -Q out shows none");
    }
    Job job = new Job(source);
    job.filteredByKernel = true;
    String answering = "";
    if (echo.isSet()) {
      job.echoRate = echoRate.orElse((long) Echo.DEFAULT_RATE);
      answering = ", echoing at most " + job.echoRate + " datagrams a second";
    }
    return job.announce(
        "listening on " + String.join(", ", source.names()) + answering + " (Ctrl-C stops)");
  }
}
