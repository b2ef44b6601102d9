package dev.inspect.cli.relay;

import static dev.inspect.cli.options.UsageException.parse;
import static dev.inspect.cli.options.UsageException.require;

import dev.inspect.capture.Address;
import dev.inspect.capture.Address.Scheme;
import dev.inspect.relay.Relay;
import dev.inspect.relay.UserAddresses;
import dev.inspect.relay.net.Sockets;
import dev.inspect.relay.tunnel.TunnelServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The reachable end of a tunnel. */
@Command(
    name = "serve",
    customSynopsis = "inspect tunnel serve --listen ADDR --public ADDR --keys DIR [OPTIONS]",
    description = "Take an agent, and send it the clients of a public address.")
final class ServeCommand implements Callable<Integer> {
  @Option(
      names = "--listen",
      required = true,
      paramLabel = "ADDR",
      description = "Where the agent connects, such as 0.0.0.0:7000.")
  String listen = "";

  @Option(
      names = "--public",
      required = true,
      paramLabel = "ADDR",
      description = "Where clients connect: TCP or unix://PATH.")
  String entrance = "";

  @Option(
      names = "--keys",
      required = true,
      paramLabel = "DIR",
      description = "Holds ca.pem, server.pem and server.key.")
  String keys = "";

  @Parameters(paramLabel = "BPF", description = "A BPF expression.")
  List<String> words = new ArrayList<>();

  @Mixin RelayOptions options = new RelayOptions();

  @Override
  public Integer call() throws IOException {
    Address agents = parse("--listen", () -> UserAddresses.listen(listen));
    Address clients = parse("--public", () -> UserAddresses.listen(entrance));
    require(
        agents.scheme() == null || agents.scheme() == Scheme.TCP,
        "--listen: the link runs over TCP, so write PORT or HOST:PORT");
    require(clients.scheme() != Scheme.UDP, "--public: a tunnel carries TCP or Unix sockets only");
    try (Relay relay = options.open("tunnel", words, false)) {
      TunnelServer server = new TunnelServer(relay, agents, Path.of(keys));
      String forClients = Sockets.name(server.open(clients));
      String forAgents = Sockets.name(server.agentAddress());
      options.run(
          relay,
          "listening on " + forAgents + " for the agent, and " + forClients + " for clients");
    }
    return 0;
  }
}
