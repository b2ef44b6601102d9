package dev.inspect.decoder;

import dev.inspect.capture.Closeables;
import dev.inspect.capture.FrameFilter;
import dev.inspect.capture.FrameSink;
import dev.inspect.capture.FrameSource;
import dev.inspect.capture.Summary;
import dev.inspect.capture.file.CaptureFile;
import dev.inspect.capture.linux.HostSockets;
import dev.inspect.capture.linux.SocketOwners;
import dev.inspect.capture.live.Bpf;
import dev.inspect.decoder.echo.Echo;
import dev.inspect.decoder.format.Printer;
import dev.inspect.decoder.keys.Keyring;
import dev.inspect.decoder.packet.FrameSaver;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketSink;
import dev.inspect.decoder.parallel.Workers;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.select.PacketLoop;
import dev.inspect.decoder.select.ProcessFilter;
import dev.inspect.decoder.select.Search;
import dev.inspect.decoder.view.FlowObserver;
import dev.inspect.decoder.view.KeySaver;
import dev.inspect.decoder.view.Query;
import dev.inspect.decoder.view.View;
import dev.inspect.decoder.view.Views;
import dev.inspect.decoder.view.top.Board;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One run of a query on a source. Unless more are allowed, it all happens on the thread that calls
 * {@link #run}.
 */
public final class Pipeline implements Closeable {
  /** A number of threads that stands for all the cores, or for one where more would be slower. */
  public static final int THREADS_THAT_PAY = Workers.AS_MANY_AS_PAY;

  private final PacketLoop loop;
  private final @Nullable Workers workers;
  private final Stages stages;
  private final List<Closeable> resources;
  private final @Nullable SocketOwners owners;
  private final @Nullable HostSockets host;
  private final @Nullable Keyring keys;

  private Pipeline(
      PacketLoop loop,
      @Nullable Workers workers,
      Stages stages,
      List<Closeable> resources,
      @Nullable SocketOwners owners,
      @Nullable HostSockets host,
      @Nullable Keyring keys) {
    this.host = host;
    this.keys = keys;
    this.loop = loop;
    this.workers = workers;
    this.stages = stages;
    this.resources = resources;
    this.owners = owners;
  }

  /** Opens what a query needs. The source stays its opener's to close. */
  public static Pipeline open(Query query, FrameSource source, Outputs outputs) throws IOException {
    return open(query, source, outputs, 1);
  }

  /**
   * As {@link #open(Query, FrameSource, Outputs)}, with leave to use so many threads where the
   * output stays the same. Any of them may then call the outputs, one at a time.
   */
  public static Pipeline open(Query query, FrameSource source, Outputs outputs, int threads)
      throws IOException {
    List<Closeable> resources = new ArrayList<>();
    try {
      return open(query, source, outputs, threads, resources);
    } catch (IOException | RuntimeException e) {
      Closeables.closeAll(resources);
      throw e;
    }
  }

  private static Pipeline open(
      Query query, FrameSource source, Outputs outputs, int threads, List<Closeable> resources)
      throws IOException {
    Stages stages = new Stages(query);
    Query.Packets wanted = query.packets();
    List<PacketSink> sinks = new ArrayList<>();
    if (wanted.echoRate() > 0) {
      Echo echo =
          new Echo(wanted.selection().udp(), wanted.selection().ipVersion(), wanted.echoRate());
      sinks.add(own(echo, resources));
    }
    FrameFilter frames =
        wanted.bpf().isBlank()
            ? FrameFilter.ALL
            : own(Bpf.compile(wanted.bpf(), source.expectedLink()), resources);
    SocketOwners owners = wanted.needsOwners() ? own(new SocketOwners(), resources) : null;
    boolean diagnoses = source.onHost() && query.view() != View.PACKETS;
    HostSockets host = diagnoses ? host(owners, outputs, resources) : null;
    Keyring keys = keys(query, source, resources);
    outputs.dropPrivileges();

    Predicate<Packet> headers = wanted.selection();
    if (owners != null) {
      owners.start();
      owners.warning().ifPresent(outputs::warn);
      headers = headers.and(new ProcessFilter(owners, wanted.processes(), wanted.among()));
    }
    RecordSink format = outputs.records();
    Workers workers = workers(query, source, format, threads);
    RecordSink records = stages.open(workers == null ? format : workers, source.live());
    FrameSink file = outputs.frames();
    if (file != null) {
      sinks.add(
          keys != null && query.decryption().embedKeys()
              ? new KeySaver(query, keys, file)
              : new FrameSaver(file));
    }
    FlowObserver observer = outputs.flows();
    if (observer != null) {
      sinks.add(observer);
      sinks.add(Views.observe(query, source.live(), keys, host, observer));
    } else if (query.view() == View.TOP) {
      sinks.add(outputs.screen(new Board(query, stages.where(), keys, host)));
    } else {
      sinks.add(Views.open(query, source.live(), keys, host, records));
    }
    sinks.addAll(stages.timers());
    sinks.addAll(outputs.observers());
    // Packets are searched before they are counted and saved; other views search what they join.
    Search search = query.view() == View.PACKETS ? query.search() : null;
    PacketLoop.Filters filters =
        new PacketLoop.Filters(
            frames,
            stages.observing(headers),
            search == null ? null : search.compile(),
            stages.packets(),
            wanted.count());
    return new Pipeline(
        new PacketLoop(source, filters, sinks, records),
        workers,
        stages,
        resources,
        owners,
        host,
        keys);
  }

  private static @Nullable Workers workers(
      Query query, FrameSource source, RecordSink format, int threads) {
    boolean lines = query.view() == View.PACKETS && query.records().grouping() == null;
    return lines && source instanceof CaptureFile file && format instanceof Printer printer
        ? Workers.of(file, printer, threads)
        : null;
  }

  private static @Nullable HostSockets host(
      @Nullable SocketOwners owners, Outputs outputs, List<Closeable> resources) {
    try {
      return own(new HostSockets(owners), resources);
    } catch (IOException e) {
      outputs.warn("findings rest on the packets alone, as we " + e.getMessage());
      return null;
    }
  }

  /** Opens the sources of secrets, unless nothing would ask for one. */
  private static @Nullable Keyring keys(Query query, FrameSource source, List<Closeable> resources)
      throws IOException {
    Query.Decryption how = query.decryption();
    if (query.view() == View.PACKETS && !how.embedKeys()) {
      return null;
    }
    Keyring keys = own(new Keyring(source.ongoing()), resources);
    source.onKeyLog(keys::add);
    for (Path log : how.keyLogs()) {
      keys.follow(log);
    }
    if (how.plaintext()) {
      keys.expect();
    }
    return keys;
  }

  private static <T extends Closeable> T own(T resource, List<Closeable> resources) {
    resources.add(resource);
    return resource;
  }

  /** Runs until the source ends or a limit is reached. After a failure too, the outputs finish. */
  public void run() throws IOException {
    if (workers == null) {
      loop.run();
    } else {
      loop.run(() -> workers.run(loop));
    }
  }

  /**
   * Counts frames that the source has passed over, so that later packets keep their numbers. A
   * source that gives parts of a file calls it from {@link FrameSource#next}.
   */
  public void skip(long frames) {
    loop.skip(frames);
  }

  /** How many frames the source gave. */
  public long seen() {
    return loop.seen();
  }

  /** How many packets passed the filters. */
  public long selected() {
    return loop.selected();
  }

  /** Adds what the run counted. */
  public void summarize(Summary summary) {
    loop.summarize(summary);
    stages.summarize(summary);
    if (keys != null) {
      keys.summarize(summary);
    }
    if (owners != null) {
      owners.summarize(summary);
    }
    if (host != null) {
      host.summarize(summary);
    }
  }

  @Override
  public void close() throws IOException {
    Closeables.closeAll(resources);
  }
}
