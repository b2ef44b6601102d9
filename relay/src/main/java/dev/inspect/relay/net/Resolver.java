package dev.inspect.relay.net;

import io.netty.util.NetUtil;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * Looks names up as every other program on the machine does, which blocks, so it is done on other
 * threads. A connection waits for one answer at a time, so the limit on connections bounds the
 * queue.
 */
public final class Resolver {
  private static final int THREADS = 8;

  private final Loop loop;
  private final ThreadPoolExecutor threads =
      new ThreadPoolExecutor(
          THREADS,
          THREADS,
          10,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(),
          new DefaultThreadFactory("resolver", true));

  public Resolver(Loop loop) {
    this.loop = loop;
    threads.allowCoreThreadTimeOut(true);
  }

  /** Answers on the loop, at once for a literal, and with no addresses for an unknown name. */
  public void resolve(String host, Consumer<List<InetAddress>> answer) {
    InetAddress literal = NetUtil.createInetAddressFromIpAddressString(host);
    if (literal != null && host.indexOf('%') < 0) {
      answer.accept(List.of(literal));
      return;
    }
    threads.execute(
        () -> {
          List<InetAddress> found = lookUp(host);
          if (!loop.thread().isShuttingDown()) {
            loop.execute(() -> answer.accept(found));
          }
        });
  }

  private static List<InetAddress> lookUp(String host) {
    try {
      return List.of(InetAddress.getAllByName(host));
    } catch (UnknownHostException | IllegalArgumentException e) {
      return List.of();
    }
  }
}
