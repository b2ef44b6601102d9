package dev.inspect.cli.relay;

import static dev.inspect.cli.options.UsageException.parse;
import static dev.inspect.cli.options.UsageException.require;

import dev.inspect.capture.Address;
import dev.inspect.capture.Address.Scheme;
import dev.inspect.cli.options.PortAlias;
import dev.inspect.cli.syntax.Command;
import dev.inspect.cli.syntax.Flag;
import dev.inspect.cli.syntax.Option;
import dev.inspect.cli.syntax.Setting;
import dev.inspect.relay.Relay;
import dev.inspect.relay.Target;
import dev.inspect.relay.UserAddresses;
import dev.inspect.relay.forward.ForwardProxy;
import dev.inspect.relay.forward.HostPolicy;
import dev.inspect.relay.net.Resolver;
import dev.inspect.relay.net.Sockets;
import dev.inspect.relay.proxy.StreamProxy;
import dev.inspect.relay.proxy.UdpProxy;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.List;
import picocli.CommandLine.Model.CommandSpec;

/** Relays to one target, or as an HTTP forward proxy. */
public final class ProxyCommand extends Command {
  final Setting<String> listen =
      operand("LISTEN", "PORT, :PORT (every address), HOST:PORT, udp://PORT or unix://PATH.");

  final List<String> words = operands("BPF", "A BPF expression.");

  final Option<String> to = option("--to", "TARGET", String.class, "Where to relay every client.");

  final Flag connect = flag("--connect", "Be the proxy for HTTP_PROXY and HTTPS_PROXY.");

  final List<String> allow =
      commaSeparated("--allow", "HOSTS", "With --connect, only these: *.example.com, 10.0.0.0/8.");

  final List<String> deny = commaSeparated("--deny", "HOSTS", "With --connect, never these.");

  final RelayOptions options = include(new RelayOptions());

  public ProxyCommand() {
    super("proxy", "Relay connections and show them, without root.");
  }

  @Override
  protected void configure(CommandSpec spec) {
    spec.usageMessage()
        .customSynopsis("inspect proxy LISTEN (--to TARGET | --connect) [OPTIONS] [BPF]");
    spec.usageMessage()
        .footer(
            "",
            "  inspect proxy 8080 --to 3000",
            "  inspect proxy udp://5353 --to 127.0.0.53:53 --show messages",
            "  inspect proxy 8080 --connect --allow '*.example.com'");
  }

  @Override
  public int call() throws IOException {
    Resolver.disableCache();
    Address from = parse("LISTEN", () -> UserAddresses.listen(listen.get()));
    String target = to.orNull();
    require(connect.isSet() == (target == null), "give one of --to TARGET and --connect");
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
        PortAlias.add(options.pipeline, in.getPort(), out.getPort());
      }
      String place = (udp ? "udp://" : "") + Sockets.name(bound);
      options.run(relay, "listening on " + place + ", relaying to " + target);
    }
  }
}
