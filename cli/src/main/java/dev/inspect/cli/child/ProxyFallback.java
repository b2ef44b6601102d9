package dev.inspect.cli.child;

import dev.inspect.cli.options.Job;
import dev.inspect.cli.options.UsageException;
import dev.inspect.cli.run.Console;
import dev.inspect.relay.Relay;
import dev.inspect.relay.RelayLimits;
import dev.inspect.relay.UserAddresses;
import dev.inspect.relay.forward.ForwardProxy;
import dev.inspect.relay.forward.HostPolicy;
import dev.inspect.relay.net.Resolver;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;

/** The source for those who may not capture: a forward proxy that the command is told to use. */
final class ProxyFallback {
  private static final List<String> VARIABLES =
      List.of("http_proxy", "https_proxy", "all_proxy", "HTTP_PROXY", "HTTPS_PROXY", "ALL_PROXY");
  private static final RelayLimits LIMITS =
      new RelayLimits(
          Duration.ofSeconds(10),
          Duration.ZERO,
          Duration.ofSeconds(60),
          Duration.ofSeconds(1),
          4096);

  private ProxyFallback() {}

  /** Unless it was {@code asked} for, it does not take the place of a proxy of the user's. */
  static Job open(Environment environment, boolean asked) throws IOException {
    for (String name : VARIABLES) {
      UsageException.require(
          asked || environment.text(name).isEmpty(),
          "with no right to capture we would be the command's proxy, but "
              + name
              + " names another: use sudo, or add --proxy to connect without that one");
    }
    Resolver.disableCache();
    Relay relay = new Relay("run", LIMITS, true, ProxyFallback::notice);
    try {
      InetSocketAddress bound =
          (InetSocketAddress) ForwardProxy.open(relay, UserAddresses.listen("0"), new HostPolicy());
      point(environment, bound.getPort());
    } catch (IOException e) {
      relay.close();
      throw e;
    }
    return new Job(relay)
        .announce(
            (asked ? "" : "no right to capture (use sudo), so ")
                + "watching as its HTTP proxy, which cannot see UDP, DNS, packet loss, or a program"
                + " that ignores http_proxy and https_proxy");
  }

  /** The relay's line on draining speaks of an option that only the other commands have. */
  private static void notice(String line) {
    if (!line.contains("--drain")) {
      Console.say(line);
    }
  }

  private static void point(Environment environment, int port) {
    VARIABLES.forEach(name -> environment.set(name, "http://127.0.0.1:" + port));
    environment.remove("no_proxy");
    environment.remove("NO_PROXY");
    environment.set("NODE_USE_ENV_PROXY", "1");
    // Java reads no such variable, and passes a proxy by for localhost unless its list is empty.
    environment.prepend(
        "JAVA_TOOL_OPTIONS",
        "-Dhttp.proxyHost=127.0.0.1 -Dhttp.proxyPort=%1$s -Dhttps.proxyHost=127.0.0.1 -Dhttps.proxyPort=%1$s -Dhttp.nonProxyHosts="
            .formatted(port));
  }
}
