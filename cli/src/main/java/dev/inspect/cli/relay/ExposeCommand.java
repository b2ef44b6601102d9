package dev.inspect.cli.relay;

import static dev.inspect.cli.options.UsageException.parse;
import static dev.inspect.cli.options.UsageException.require;

import dev.inspect.capture.Address.Scheme;
import dev.inspect.cli.syntax.Command;
import dev.inspect.cli.syntax.Setting;
import dev.inspect.relay.Relay;
import dev.inspect.relay.Target;
import dev.inspect.relay.UserAddresses;
import dev.inspect.relay.net.Resolver;
import dev.inspect.relay.tunnel.TunnelAgent;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Model.CommandSpec;

/** The end of a tunnel that is behind NAT. */
final class ExposeCommand extends Command {
  final Setting<String> to = operand("TARGET", "PORT, HOST:PORT or unix://PATH.");

  final List<String> words = operands("BPF", "A BPF expression.");

  final Setting<String> address =
      required("--server", "ADDR", "The --listen address of tunnel serve.");

  final Setting<String> keys = required("--keys", "DIR", "Holds ca.pem, agent.pem and agent.key.");

  final RelayOptions options = include(new RelayOptions());

  ExposeCommand() {
    super("expose", "Dial out to a server, and pass its clients to a target.");
  }

  @Override
  protected void configure(CommandSpec spec) {
    spec.usageMessage()
        .customSynopsis("inspect tunnel expose TARGET --server ADDR --keys DIR [OPTIONS]");
  }

  @Override
  public int call() throws IOException {
    Resolver.disableCache();
    Target target = parse("TARGET", () -> UserAddresses.target(to.get()));
    Target server = parse("--server", () -> UserAddresses.target(address.get()));
    require(
        target.address().scheme() != Scheme.UDP,
        "TARGET: a tunnel carries TCP or Unix sockets only");
    require(
        server.address().scheme() == null || server.address().scheme() == Scheme.TCP,
        "--server: the link runs over TCP, so write PORT or HOST:PORT");
    try (Relay relay = options.open("tunnel", words, false)) {
      target.check();
      TunnelAgent.open(relay, target, server, Path.of(keys.get()));
      options.run(relay, null);
    }
    return 0;
  }
}
