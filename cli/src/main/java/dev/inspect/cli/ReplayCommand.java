package dev.inspect.cli;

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
import dev.inspect.cli.syntax.Command;
import dev.inspect.cli.syntax.Option;
import dev.inspect.cli.syntax.Setting;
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
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;

/** Sends a recording again. */
final class ReplayCommand extends Command {
  final Setting<String> file = operand("FILE", "The capture; - is stdin.");

  final List<String> words = operands("BPF", HIDDEN);

  final Option<String> to =
      option(
          "--to", "HOST:PORT", String.class, "Send what UDP clients sent, and print the replies.");

  final Option<String> iface =
      option("-i --iface --interface", "NAME", String.class, "Inject whole frames. It needs root.");

  final Setting<String> speed =
      setting("--speed", "N", "1", "Go at N times the recorded pace (1), or max.");

  final Setting<Integer> loops = setting("--loop", "N", 1, "Send the file N times.");

  final Setting<String> wait =
      setting("--wait", "TIME", "1s", "Wait so long for the last replies (1s).");

  final SelectOptions select = include(new SelectOptions());
  final FormatOptions format = include(new FormatOptions());

  final RootOptions root = include(new RootOptions());

  private final Summary summary = new Summary();
  private volatile @Nullable FrameSource reading;
  private volatile boolean stopped;

  ReplayCommand() {
    super("replay", "Send a capture to a server, or out of an interface.");
  }

  @Override
  protected void configure(CommandSpec spec) {
    spec.usageMessage()
        .customSynopsis("inspect replay FILE (--to HOST:PORT | --iface NAME) [OPTIONS]");
  }

  @Override
  public int call() throws IOException {
    select.addFilter(words);
    select.check();
    format.check(View.PACKETS);
    UsageException.require(
        to.given() != iface.given(),
        "say where to send: give --to HOST:PORT or --iface NAME, but not both");
    UsageException.require(
        loops.get() > 0 && Quantities.speed(speed.get()) > 0,
        "--loop and --speed must be more than 0");
    UsageException.require(
        loops.get() == 1 || !(file.get().equals("-") || isFifo()),
        "a stream can be sent only once: save it to a file for --loop");
    Pacer pacer = new Pacer(Quantities.speed(speed.get()));
    if (to.given()) {
      sendPayloads(server(to.get()), pacer);
    } else {
      sendFrames(iface.get(), pacer);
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
    return Files.exists(Path.of(file.get())) && !Files.isRegularFile(Path.of(file.get()));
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
    Duration linger = Quantities.duration(wait.get());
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
      for (int loop = 0; loop < loops.get() && !replay.done() && !stopped; loop++) {
        try (CaptureFile source = FileOptions.open(file.get(), CaptureFile.CHUNK)) {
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
