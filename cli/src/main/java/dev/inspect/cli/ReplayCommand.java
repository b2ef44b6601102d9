package dev.inspect.cli;

import static java.util.Objects.requireNonNull;

import dev.inspect.capture.Address;
import dev.inspect.capture.CaptureException;
import dev.inspect.capture.FrameSource;
import dev.inspect.capture.Pacer;
import dev.inspect.capture.Summary;
import dev.inspect.capture.file.CaptureFile;
import dev.inspect.capture.live.Injector;
import dev.inspect.capture.replay.UdpClients;
import dev.inspect.cli.options.FileOptions;
import dev.inspect.cli.options.FormatOptions;
import dev.inspect.cli.options.Quantities;
import dev.inspect.cli.options.RootOptions;
import dev.inspect.cli.options.SelectOptions;
import dev.inspect.cli.options.UsageException;
import dev.inspect.cli.run.Console;
import dev.inspect.cli.run.LibpcapInstaller;
import dev.inspect.cli.run.Shutdown;
import dev.inspect.cli.run.Watch;
import dev.inspect.decoder.Pipeline;
import dev.inspect.decoder.replay.Replay;
import dev.inspect.decoder.select.Search;
import dev.inspect.decoder.view.Query;
import dev.inspect.decoder.view.View;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Sends a recording again. */
@Command(
    name = "replay",
    customSynopsis = "inspect replay FILE (--to HOST:PORT | --iface NAME) [OPTIONS]",
    description = "Send a capture to a server, or out of an interface.")
final class ReplayCommand implements Callable<Integer> {
  @Parameters(index = "0", paramLabel = "FILE", description = "The capture; - is stdin.")
  String file = "";

  @Parameters(index = "1..*", paramLabel = "BPF", hidden = true)
  List<String> words = new ArrayList<>();

  @Option(
      names = "--to",
      paramLabel = "HOST:PORT",
      description = "Send what UDP clients sent, and print the replies.")
  @Nullable String to;

  @Option(
      names = {"-i", "--iface", "--interface"},
      paramLabel = "NAME",
      description = "Inject whole frames. It needs root.")
  @Nullable String iface;

  @Option(
      names = "--speed",
      paramLabel = "N",
      description = "Go at N times the recorded pace (1), or max.")
  String speed = "1";

  @Option(names = "--loop", paramLabel = "N", description = "Send the file N times.")
  int loops = 1;

  @Option(
      names = "--wait",
      paramLabel = "TIME",
      description = "Wait so long for the last replies (1s).")
  String wait = "1s";

  @Mixin SelectOptions select = new SelectOptions();
  @Mixin FormatOptions format = new FormatOptions();

  @Mixin RootOptions root = new RootOptions();

  private final Summary summary = new Summary();
  private volatile @Nullable FrameSource reading;
  private volatile boolean stopped;

  @Override
  public Integer call() throws IOException {
    select.addFilter(words);
    select.check();
    format.check(View.PACKETS);
    UsageException.require(
        (to == null) != (iface == null),
        "say where to send: give --to HOST:PORT or --iface NAME, but not both");
    UsageException.require(
        loops > 0 && Quantities.speed(speed) > 0, "--loop and --speed must be more than 0");
    UsageException.require(
        loops == 1 || !(file.equals("-") || isFifo()),
        "a stream can be sent only once: save it to a file for --loop");
    Pacer pacer = new Pacer(Quantities.speed(speed));
    if (to != null) {
      sendPayloads(server(to), pacer);
    } else {
      sendFrames(requireNonNull(iface), pacer);
    }
    return 0;
  }

  private Query query() throws IOException {
    Query query =
        Query.of(View.PACKETS)
            .with(
                new Query.Packets(
                    select.selection(), select.usableBpf(), List.of(), false, select.count(), 0));
    Search search = select.search();
    return search == null ? query : query.with(search);
  }

  private boolean isFifo() {
    return Files.exists(Path.of(file)) && !Files.isRegularFile(Path.of(file));
  }

  private static InetSocketAddress server(String text) throws IOException {
    Address address = UsageException.parse("--to", () -> Address.parse(text));
    UsageException.require(
        address.port() > 0 && (address.scheme() == null || address.scheme() == Address.Scheme.UDP),
        "--to sends UDP: give HOST:PORT, with a port from 1 up");
    return address.resolve();
  }

  private void sendFrames(String name, Pacer pacer) throws IOException {
    LibpcapInstaller.ensure();
    try (Injector injector = Injector.open(name)) {
      send(Replay.ofFrames(query(), injector, pacer), pacer, () -> {});
      Console.say(summary.toString());
      injector.check();
    }
  }

  private void sendPayloads(InetSocketAddress server, Pacer pacer) throws IOException {
    Duration linger = Quantities.duration(wait);
    try (UdpClients clients = new UdpClients(server);
        Pipeline replies =
            Pipeline.open(
                Query.of(View.PACKETS), clients, () -> format.printer(View.PACKETS, null))) {
      FutureTask<Boolean> printing =
          new FutureTask<>(
              () -> {
                try {
                  replies.run();
                  return true;
                } finally {
                  stop(pacer);
                }
              });
      new Thread(printing, "replies").start();

      boolean interrupted;
      try {
        send(Replay.ofPayloads(query(), clients, pacer), pacer, clients::stop);
      } finally {
        interrupted = stopped;
        clients.stopAfter(clients.sent() == 0 ? Duration.ZERO : linger);
        await(printing);
      }
      summary.always(replies.seen(), "reply(ies)");
      clients.summarize(summary);
      Console.say(summary.toString());
      clients.check();
      if (clients.sent() == 0 && !interrupted) {
        throw new CaptureException(
            "no whole UDP datagram was selected, and --to sends nothing else: for TCP, use"
                + " inspect FILE --flow N --side client --format raw | nc HOST PORT");
      }
    }
  }

  private static void await(FutureTask<Boolean> task) throws IOException {
    try {
      task.get();
    } catch (ExecutionException | InterruptedException e) {
      throw e.getCause() instanceof IOException cause ? cause : new IOException(e);
    }
  }

  @SuppressWarnings("try") // The watch works by being open.
  private void send(Replay replay, Pacer pacer, Runnable alsoStop) throws IOException {
    Runnable stop =
        () -> {
          stop(pacer);
          alsoStop.run();
        };
    Shutdown.onSignal(stop);

    try (Watch watch = new Watch(select.duration(), stop, List.of())) {
      for (int loop = 0; loop < loops && !replay.done() && !stopped; loop++) {
        try (CaptureFile source = FileOptions.open(file, CaptureFile.CHUNK)) {
          reading = source;
          root.drop();
          replay.send(source, summary);
        }
      }
    } catch (CaptureException e) {
      throw root.explain(e);
    }
    replay.summarize(summary);
  }

  private void stop(Pacer pacer) {
    stopped = true;
    pacer.stop();
    FrameSource source = reading;
    if (source != null) {
      source.stop();
    }
  }
}
