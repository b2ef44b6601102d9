package dev.inspect.cli.relay;

import dev.inspect.cli.options.UsageException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;

/** The parent of the tunnel's three commands. */
@Command(
    name = "tunnel",
    description = "Reach a service behind NAT, and show its traffic.",
    subcommands = {KeysCommand.class, ServeCommand.class, ExposeCommand.class},
    footer = {
      "",
      "  inspect tunnel keys DIR",
      "  inspect tunnel serve --listen 0.0.0.0:7000 --public 0.0.0.0:8080 --keys DIR",
      "  inspect tunnel expose 3000 --server example.com:7000 --keys DIR"
    })
public final class TunnelCommand implements Callable<Integer> {
  @Override
  public Integer call() {
    throw new UsageException("tunnel needs keys, serve or expose: see inspect tunnel --help");
  }
}
