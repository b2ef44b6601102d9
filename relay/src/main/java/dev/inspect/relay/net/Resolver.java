package dev.inspect.relay.net;

import io.netty.util.NetUtil;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.security.Security;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * Looks names up as every other program on the machine does, which blocks, so it is done on other
 * threads. No answer is kept, so a target may move. A connection waits for one answer at a time, so
 * the limit on connections bounds the queue.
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

  /** By name, those who wait for the look-up that is under way. */
  private final Map<String, List<Consumer<List<InetAddress>>>> waiting = new HashMap<>();

  /**
   * Java would keep an answer for 30 s and a failure for 10 s. It reads these settings once, so
   * this must run before anything looks a name up.
   */
  public static void disableCache() {
    Security.setProperty("networkaddress.cache.ttl", "0");
    Security.setProperty("networkaddress.cache.negative.ttl", "0");
  }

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
    List<Consumer<List<InetAddress>>> askers =
        waiting.computeIfAbsent(host, name -> new ArrayList<>());
    askers.add(answer);
    if (askers.size() > 1) {
      return;
    }
    threads.execute(
        () -> {
          List<InetAddress> found = lookUp(host);
          if (!loop.thread().isShuttingDown()) {
            loop.execute(
                () -> {
                  waiting.remove(host);
                  askers.forEach(asker -> asker.accept(found));
                });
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
