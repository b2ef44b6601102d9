package dev.inspect.relay;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.Frame;
import dev.inspect.capture.FrameSource;
import dev.inspect.capture.Link;
import dev.inspect.capture.RelayCause;
import dev.inspect.capture.RelayCause.Kind;
import dev.inspect.capture.Summary;
import dev.inspect.relay.frames.FrameQueue;
import dev.inspect.relay.net.DescriptorReserve;
import dev.inspect.relay.net.End;
import dev.inspect.relay.net.Errno;
import dev.inspect.relay.net.Loop;
import dev.inspect.relay.net.Resolver;
import dev.inspect.relay.net.SocketEnd;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs a {@link Service} from the first call of {@link #next} until it has drained, and gives its
 * traffic as frames. The methods that are not {@link FrameSource}'s are for the service.
 */
public final class Relay implements FrameSource {
  private static final Duration NOTICEABLE_WAIT = Duration.ofMillis(200);

  private final RelayLimits limits;
  private final Link link;
  private final Loop loop;
  private final FrameQueue frames;
  private final Resolver resolver;
  private final ReadBuffers buffers;
  private final Notices notices;
  private final RelayTotals totals = new RelayTotals();
  private final List<Service> services = new ArrayList<>();
  private final Set<Runnable> waiting = new LinkedHashSet<>();
  private final Set<Runnable> waitingForSlot = new LinkedHashSet<>();
  private final AtomicBoolean stopped = new AtomicBoolean();
  private final CountDownLatch ended = new CountDownLatch(1);
  private volatile @Nullable Throwable failure;
  private boolean started;
  private boolean draining;
  private int clients;
  private int holds;

  /** When the limit of connections last stopped holding clients back, if it ever did. */
  private OptionalLong fullUntil = OptionalLong.empty();

  /**
   * Makes a relay with no service yet.
   *
   * @param name what stands for the interface in frames
   * @param framed whether to make frames at all
   * @param console prints a line for the user
   */
  public Relay(String name, RelayLimits limits, boolean framed, Consumer<String> console)
      throws CaptureException {
    this.limits = limits;
    link =
        new Link(
            Link.RAW,
            name,
            Link.DEFAULT_SNAPLEN,
            "synthesized by inspect " + name + ": the payloads are real, the headers are made up");
    loop = new Loop(this::fail);
    frames = new FrameQueue(link, framed, () -> loop.execute(this::wake));
    resolver = new Resolver(loop);
    buffers = new ReadBuffers();
    notices = new Notices(console, () -> count(RelayCounter.NOTICES_HIDDEN));
    DescriptorReserve.prepare();
  }

  /** Call it before the first frame is asked for. */
  public void add(Service service) {
    services.add(service);
  }

  public Loop loop() {
    return loop;
  }

  public RelayLimits limits() {
    return limits;
  }

  public FrameQueue frames() {
    return frames;
  }

  public Resolver resolver() {
    return resolver;
  }

  public Notices notices() {
    return notices;
  }

  ReadBuffers buffers() {
    return buffers;
  }

  public void count(RelayCounter what) {
    count(what, 1);
  }

  public void count(RelayCounter what, long amount) {
    totals.add(what, amount);
  }

  /** Whether the output has room for more frames. If not, {@code retry} runs when it has. */
  public boolean mayRead(Runnable retry) {
    if (frames.full()) {
      waiting.add(retry);
      return false;
    }
    return true;
  }

  /** Those who waited longest go first, and whoever fills the queue again goes to the back. */
  private void wake() {
    while (!waiting.isEmpty() && !frames.full() && running()) {
      Runnable first = waiting.iterator().next();
      waiting.remove(first);
      first.run();
    }
  }

  /** Runs a task that makes frames once the output has room for them. */
  public void whenReading(Runnable task) {
    if (mayRead(task)) {
      task.run();
    }
  }

  /** Whether one more client is within the limit. If not, the user is told. */
  public boolean hasRoom() {
    if (clients >= limits.connections()) {
      notices.warn(clients + " connections are open, which is the limit: raise --max-connections");
    }
    return clients < limits.connections();
  }

  /** Whether a client may be taken now. If not, {@code retry} runs when that may have changed. */
  boolean admits(Runnable retry) {
    if (!hasRoom()) {
      waitingForSlot.add(retry);
      return false;
    }
    return mayRead(retry);
  }

  /** The cause, if the limit kept a client that was just accepted waiting until it left. */
  @Nullable RelayCause delay(SocketEnd client) {
    Duration waited = fullUntil.isEmpty() ? Duration.ZERO : client.waitedInVain();
    return waited.compareTo(NOTICEABLE_WAIT) < 0
            || waited.toNanos() < System.nanoTime() - fullUntil.getAsLong()
        ? null
        : new RelayCause(
            Kind.QUEUED, "", waited.toMillis() + " ms, at a limit of " + limits.connections());
  }

  /** Counts a client until its end is closed. */
  public void register(End client) {
    count(RelayCounter.CONNECTIONS);
    clients++;
    client.onClose(
        () -> {
          if (clients-- >= limits.connections()) {
            fullUntil = OptionalLong.of(System.nanoTime());
          }
          waitingForSlot.forEach(loop::execute);
          waitingForSlot.clear();
          endIfDrained();
        });
  }

  /** Keeps a drain going until the returned task has run. */
  public Runnable hold() {
    holds++;
    return () -> {
      holds--;
      endIfDrained();
    };
  }

  /** False once the sockets are gone, when a task that comes late must do nothing. */
  public boolean running() {
    return ended.getCount() > 0;
  }

  /** Ends the run at once. The reader gets the cause after the last frame. */
  public void fail(Throwable cause) {
    if (running() && failure == null) {
      failure = cause;
      loop.execute(this::end);
    }
  }

  @Override
  public boolean next(Frame frame, Idle idle) throws IOException {
    if (!started) {
      started = true;
      loop.execute(this::start);
    }
    if (frames.next(frame, idle)) {
      return true;
    }
    awaitEnd();
    Throwable cause = failure;
    if (cause instanceof Error error) {
      throw error;
    }
    if (cause != null) {
      throw cause instanceof IOException io ? io : new IOException(cause);
    }
    return false;
  }

  private void start() {
    try {
      for (Service service : draining ? List.<Service>of() : services) {
        service.start();
      }
    } catch (IOException e) {
      fail(new CaptureException("cannot start (" + Errno.reason(e) + "): raise ulimit -n", e));
    }
  }

  @Override
  public void stop() {
    if (!stopped.getAndSet(true)) {
      loop.execute(this::drain);
    }
  }

  private void drain() {
    draining = true;
    services.forEach(Service::retire);
    if (clients > 0 && running()) {
      notices.say("stopping: waiting for " + clients + " open, for as long as --drain allows");
    }
    loop.after(limits.drain(), this::end);
    endIfDrained();
  }

  private void endIfDrained() {
    if (draining && clients == 0 && holds == 0 && running()) {
      loop.execute(this::end);
    }
  }

  private void end() {
    if (running()) {
      try {
        count(RelayCounter.CUT, clients);
        services.forEach(Service::retire);
        services.forEach(Service::abort);
        loop.abortAll();
      } finally {
        ended.countDown();
        frames.end();
      }
    }
  }

  private void awaitEnd() throws InterruptedIOException {
    try {
      ended.await();
      notices.finish();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
  }

  @Override
  public boolean live() {
    return true;
  }

  @Override
  public Link expectedLink() {
    return link;
  }

  @Override
  public void summarize(Summary summary) {
    totals.summarize(summary);
  }

  /** Connections get their drain even when the reader left first, as it does at --count. */
  @Override
  public void close() throws IOException {
    frames.abandon();
    stop();
    awaitEnd();
    loop.shutDown();
  }
}
