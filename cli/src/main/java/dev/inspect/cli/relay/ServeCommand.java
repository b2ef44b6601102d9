package dev.inspect.cli.relay;

import static dev.inspect.cli.options.UsageException.parse;
import static dev.inspect.cli.options.UsageException.require;

import dev.inspect.capture.Address;
import dev.inspect.capture.Address.Scheme;
import dev.inspect.cli.syntax.Command;
import dev.inspect.cli.syntax.Setting;
import dev.inspect.relay.Relay;
import dev.inspect.relay.UserAddresses;
import dev.inspect.relay.net.Resolver;
import dev.inspect.relay.net.Sockets;
import dev.inspect.relay.tunnel.TunnelServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Model.CommandSpec;

/** The reachable end of a tunnel. */
final class ServeCommand extends Command {
  final Setting<String> listen =
      required("--listen", "ADDR", "Where the agent connects, such as 0.0.0.0:7000.");

  final Setting<String> entrance =
      required("--public", "ADDR", "Where clients connect: TCP or unix://PATH.");

  final Setting<String> keys =
      required("--keys", "DIR", "Holds ca.pem, server.pem and server.key.");

  final List<String> words = operands("BPF", "A BPF expression.");

  final RelayOptions options = include(new RelayOptions());

  ServeCommand() {
    super("serve", "Take an agent, and send it the clients of a public address.");
  }

  @Override
  protected void configure(CommandSpec spec) {
    spec.usageMessage()
        .customSynopsis("inspect tunnel serve --listen ADDR --public ADDR --keys DIR [OPTIONS]");
  }

  @Override
  public int call() throws IOException {
    Resolver.disableCache();
    Address agents = parse("--listen", () -> UserAddresses.listen(listen.get()));
    Address clients = parse("--public", () -> UserAddresses.listen(entrance.get()));
    require(
        agents.scheme() == null || agents.scheme() == Scheme.TCP,
        "--listen: the link runs over TCP, so write PORT or HOST:PORT");
    require(clients.scheme() != Scheme.UDP, "--public: a tunnel carries TCP or Unix sockets only");
    try (Relay relay = options.open("tunnel", words, false)) {
      TunnelServer server = new TunnelServer(relay, agents, Path.of(keys.get()));
      String forClients = Sockets.name(server.open(clients));
      String forAgents = Sockets.name(server.agentAddress());
      options.run(
          relay,
          "listening on " + forAgents + " for the agent, and " + forClients + " for clients");
    }
    return 0;
  }
}
