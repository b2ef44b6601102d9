package dev.inspect.cli.relay;

import dev.inspect.capture.CaptureException;
import dev.inspect.cli.options.RootOptions;
import dev.inspect.cli.run.Console;
import dev.inspect.cli.syntax.Command;
import dev.inspect.cli.syntax.Setting;
import dev.inspect.relay.tunnel.KeyMaker;
import java.io.IOException;
import java.nio.file.Path;

/** Makes the keys for a tunnel. */
final class KeysCommand extends Command {
  final Setting<String> folder = operand("DIR", "The folder to make them in.");

  final RootOptions root = include(new RootOptions());

  KeysCommand() {
    super("keys", "Make a private CA, and the keys of both ends.");
  }

  @Override
  public int call() throws IOException {
    try {
      root.drop();
      KeyMaker.create(Path.of(folder.get()));
    } catch (CaptureException e) {
      throw root.explain(e);
    }
    Console.say(
        "made keys in "
            + folder.get()
            + ": serve needs ca.pem, server.pem and server.key; expose needs ca.pem, agent.pem and"
            + " agent.key");
    return 0;
  }
}
