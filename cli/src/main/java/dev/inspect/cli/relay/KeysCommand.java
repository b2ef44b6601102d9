package dev.inspect.cli.relay;

import dev.inspect.cli.run.Console;
import dev.inspect.relay.tunnel.KeyMaker;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Makes the keys for a tunnel. */
@Command(name = "keys", description = "Make a private CA, and the keys of both ends.")
final class KeysCommand implements Callable<Integer> {
  @Parameters(paramLabel = "DIR", description = "The folder to make them in.")
  String folder = "";

  @Override
  public Integer call() throws IOException {
    KeyMaker.create(Path.of(folder));
    Console.say(
        "made keys in "
            + folder
            + ": serve needs ca.pem, server.pem and server.key; expose needs ca.pem, agent.pem and"
            + " agent.key");
    return 0;
  }
}
