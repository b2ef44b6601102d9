package dev.inspect.relay.net;

import dev.inspect.capture.CaptureException;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.IoEventLoop;
import io.netty.channel.IoEventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.internal.logging.InternalLoggerFactory;
import io.netty.util.internal.logging.Slf4JLoggerFactory;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** The thread that relays, and the sockets that it watches. */
public final class Loop {
  /** Work that is due later. */
  @FunctionalInterface
  public interface Timer {
    Timer NONE = () -> {};

    void cancel();
  }

  private final IoEventLoop thread;
  private final Consumer<Throwable> onBug;
  final Set<WatchedSocket> sockets = new HashSet<>();

  /** {@code onBug} gets whatever a task throws, which Netty would only log. */
  public Loop(Consumer<Throwable> onBug) throws CaptureException {
    this.onBug = onBug;
    configureNetty();
    if (!Epoll.isAvailable()) {
      throw new CaptureException(
          "cannot load Netty's epoll library: relaying needs Linux on x86-64 or ARM64, and"
              + " inspect's lib/native folder on a file system that allows programs",
          Epoll.unavailabilityCause());
    }
    IoEventLoopGroup group =
        new MultiThreadIoEventLoopGroup(
            1, new DefaultThreadFactory("relay", true), EpollIoHandler.newFactory());
    thread = group.next();
  }

  /** Must run before any other class of Netty's is used. */
  public static void configureNetty() {
    System.setProperty("io.netty.leakDetection.level", "disabled");
    System.setProperty("io.netty.allocator.type", "pooled");
    System.setProperty("io.netty.allocator.numDirectArenas", "1");
    System.setProperty("io.netty.allocator.numHeapArenas", "0");
    System.setProperty("io.netty.jfr.enabled", "false");
    // Channel ids are never shown, so Netty need not search the interfaces for one.
    System.setProperty("io.netty.machineId", "02:00:00:00:00:01");
    // Left to choose, Netty passes over a silent SLF4J and logs to stderr.
    InternalLoggerFactory.setDefaultFactory(Slf4JLoggerFactory.INSTANCE);
  }

  public static ByteBufAllocator allocator() {
    return PooledByteBufAllocator.DEFAULT;
  }

  public IoEventLoop thread() {
    return thread;
  }

  /** Runs a task after the present events. Any thread may call it. */
  public void execute(Runnable task) {
    thread.execute(() -> guard(task));
  }

  /** Runs a task later. Even with no delay, the other sockets get a turn first. */
  public Timer after(Duration delay, Runnable task) {
    Future<?> due = thread.schedule(() -> guard(task), delay.toNanos(), TimeUnit.NANOSECONDS);
    return () -> due.cancel(false);
  }

  /** Runs a task now, and reports what it throws. */
  public void guard(Runnable task) {
    try {
      task.run();
    } catch (RuntimeException | Error e) {
      onBug.accept(e);
    }
  }

  /** Resets every socket that is still watched. */
  public void abortAll() {
    List.copyOf(sockets).forEach(WatchedSocket::abort);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The thread is a daemon, with nothing left to do.
  public void shutDown() {
    thread.parent().shutdownGracefully(0, 0, TimeUnit.SECONDS);
  }
}
