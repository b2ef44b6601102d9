package dev.inspect.cli.relay;

import static dev.inspect.cli.options.UsageException.parse;
import static dev.inspect.cli.options.UsageException.require;

import dev.inspect.capture.Address.Scheme;
import dev.inspect.relay.Relay;
import dev.inspect.relay.Target;
import dev.inspect.relay.UserAddresses;
import dev.inspect.relay.tunnel.TunnelAgent;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The end of a tunnel that is behind NAT. */
@Command(
    name = "expose",
    customSynopsis = "inspect tunnel expose TARGET --server ADDR --keys DIR [OPTIONS]",
    description = "Dial out to a server, and pass its clients to a target.")
final class ExposeCommand implements Callable<Integer> {
  @Parameters(index = "0", paramLabel = "TARGET", description = "PORT, HOST:PORT or unix://PATH.")
  String to = "";

  @Parameters(index = "1..*", paramLabel = "BPF", description = "A BPF expression.")
  List<String> words = new ArrayList<>();

  @Option(
      names = "--server",
      required = true,
      paramLabel = "ADDR",
      description = "The --listen address of tunnel serve.")
  String address = "";

  @Option(
      names = "--keys",
      required = true,
      paramLabel = "DIR",
      description = "Holds ca.pem, agent.pem and agent.key.")
  String keys = "";

  @Mixin RelayOptions options = new RelayOptions();

  @Override
  public Integer call() throws IOException {
    Target target = parse("TARGET", () -> UserAddresses.target(to));
    Target server = parse("--server", () -> UserAddresses.target(address));
    require(
        target.address().scheme() != Scheme.UDP,
        "TARGET: a tunnel carries TCP or Unix sockets only");
    require(
        server.address().scheme() == null || server.address().scheme() == Scheme.TCP,
        "--server: the link runs over TCP, so write PORT or HOST:PORT");
    try (Relay relay = options.open("tunnel", words, false)) {
      target.check();
      TunnelAgent.open(relay, target, server, Path.of(keys));
      options.run(relay, null);
    }
    return 0;
  }
}
