package dev.inspect.cli.relay;

import dev.inspect.cli.options.UsageException;
import dev.inspect.cli.syntax.Command;
import java.util.List;
import picocli.CommandLine.Model.CommandSpec;

/** The parent of the tunnel's three commands. */
public final class TunnelCommand extends Command {
  public TunnelCommand() {
    super("tunnel", "Reach a service behind NAT, and show its traffic.");
  }

  @Override
  protected List<Command> subcommands() {
    return List.of(new KeysCommand(), new ServeCommand(), new ExposeCommand());
  }

  @Override
  protected void configure(CommandSpec spec) {
    spec.usageMessage()
        .footer(
            "",
            "  inspect tunnel keys DIR",
            "  inspect tunnel serve --listen 0.0.0.0:7000 --public 0.0.0.0:8080 --keys DIR",
            "  inspect tunnel expose 3000 --server example.com:7000 --keys DIR");
  }

  @Override
  public int call() {
    throw new UsageException("tunnel needs keys, serve or expose: see inspect tunnel --help");
  }
}
