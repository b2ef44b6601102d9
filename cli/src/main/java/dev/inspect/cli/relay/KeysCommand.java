package dev.inspect.cli.relay;

import dev.inspect.capture.CaptureException;
import dev.inspect.cli.options.RootOptions;
import dev.inspect.cli.run.Console;
import dev.inspect.relay.tunnel.KeyMaker;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Makes the keys for a tunnel. */
@Command(name = "keys", description = "Make a private CA, and the keys of both ends.")
final class KeysCommand implements Callable<Integer> {
  @Parameters(paramLabel = "DIR", description = "The folder to make them in.")
  String folder = "";

  @Mixin RootOptions root = new RootOptions();

  @Override
  public Integer call() throws IOException {
    try {
      root.drop();
      KeyMaker.create(Path.of(folder));
    } catch (CaptureException e) {
      throw root.explain(e);
    }
    Console.say(
        "made keys in "
            + folder
            + ": serve needs ca.pem, server.pem and server.key; expose needs ca.pem, agent.pem and"
            + " agent.key");
    return 0;
  }
}
