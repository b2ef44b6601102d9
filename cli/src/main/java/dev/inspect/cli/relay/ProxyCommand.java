package dev.inspect.cli.relay;

import static dev.inspect.cli.options.UsageException.parse;
import static dev.inspect.cli.options.UsageException.require;

import dev.inspect.capture.Address;
import dev.inspect.capture.Address.Scheme;
import dev.inspect.relay.Relay;
import dev.inspect.relay.Target;
import dev.inspect.relay.UserAddresses;
import dev.inspect.relay.forward.ForwardProxy;
import dev.inspect.relay.forward.HostPolicy;
import dev.inspect.relay.net.Sockets;
import dev.inspect.relay.proxy.StreamProxy;
import dev.inspect.relay.proxy.UdpProxy;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Relays to one target, or as an HTTP forward proxy. */
@Command(
    name = "proxy",
    customSynopsis = "inspect proxy LISTEN (--to TARGET | --connect) [OPTIONS] [BPF]",
    description = "Relay connections and show them, without root.",
    footer = {
      "",
      "  inspect proxy 8080 --to 3000",
      "  inspect proxy udp://5353 --to 127.0.0.53:53 --show messages",
      "  inspect proxy 8080 --connect --allow '*.example.com'"
    })
public final class ProxyCommand implements Callable<Integer> {
  @Parameters(
      index = "0",
      paramLabel = "LISTEN",
      description = "PORT, :PORT (every address), HOST:PORT, udp://PORT or unix://PATH.")
  String listen = "";

  @Parameters(index = "1..*", paramLabel = "BPF", description = "A BPF expression.")
  List<String> words = new ArrayList<>();

  @Option(names = "--to", paramLabel = "TARGET", description = "Where to relay every client.")
  @Nullable String to;

  @Option(names = "--connect", description = "Be the proxy for HTTP_PROXY and HTTPS_PROXY.")
  boolean connect;

  @Option(
      names = "--allow",
      paramLabel = "HOSTS",
      split = ",",
      hideParamSyntax = true,
      description = "With --connect, only these: *.example.com, 10.0.0.0/8.")
  List<String> allow = new ArrayList<>();

  @Option(
      names = "--deny",
      paramLabel = "HOSTS",
      split = ",",
      hideParamSyntax = true,
      description = "With --connect, never these.")
  List<String> deny = new ArrayList<>();

  @Mixin RelayOptions options = new RelayOptions();

  @Spec
  @SuppressWarnings("NullAway.Init") // picocli sets it.
  CommandSpec spec;

  @Override
  public Integer call() throws IOException {
    Address from = parse("LISTEN", () -> UserAddresses.listen(listen));
    String target = to;
    require(connect == (target == null), "give one of --to TARGET and --connect");
    if (target == null) {
      forward(from);
    } else {
      require(allow.isEmpty() && deny.isEmpty(), "--allow and --deny need --connect");
      relay(from, parse("--to", () -> UserAddresses.target(target)));
    }
    return 0;
  }

  private void forward(Address from) throws IOException {
    require(from.scheme() != Scheme.UDP, "--connect speaks HTTP: listen on TCP or a Unix socket");
    HostPolicy policy = new HostPolicy();
    allow.forEach(pattern -> parse("--allow", () -> policy.allow(pattern)));
    deny.forEach(pattern -> parse("--deny", () -> policy.deny(pattern)));
    require(
        !allow.isEmpty()
            || from.scheme() == Scheme.UNIX
            || from.resolve().getAddress().isLoopbackAddress(),
        "on " + from + " this would be an open proxy: listen on loopback, or add --allow HOSTS");
    try (Relay relay = options.open("proxy", words, false)) {
      String place = Sockets.name(ForwardProxy.open(relay, from, policy));
      options.run(relay, "listening on " + place + " as an HTTP proxy");
    }
  }

  private void relay(Address from, Target target) throws IOException {
    boolean udp = from.scheme() == Scheme.UDP || target.address().scheme() == Scheme.UDP;
    for (Address end : List.of(from, target.address())) {
      require(
          !udp || end.scheme() == null || end.scheme() == Scheme.UDP,
          "datagrams cannot be relayed to or from a stream: use udp:// at both ends, or neither");
    }
    try (Relay relay = options.open("proxy", words, udp)) {
      SocketAddress real = target.check();
      require(
          !Sockets.reaches(real, Sockets.resolve(from)),
          "the proxy would relay to itself: listen on another address than --to");
      SocketAddress bound =
          udp
              ? UdpProxy.open(relay, from, target.address())
              : StreamProxy.open(relay, from, target);
      if (bound instanceof InetSocketAddress in && real instanceof InetSocketAddress out) {
        PortAlias.add(spec, in.getPort(), out.getPort());
      }
      String place = (udp ? "udp://" : "") + Sockets.name(bound);
      options.run(relay, "listening on " + place + ", relaying to " + target);
    }
  }
}
