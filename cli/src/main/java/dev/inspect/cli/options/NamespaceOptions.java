package dev.inspect.cli.options;

import dev.inspect.capture.linux.NetworkNamespace;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The network namespace whose interfaces are meant. */
public final class NamespaceOptions {
  @Option(
      names = "--netns",
      paramLabel = "NAME|PID",
      description = "Use a container's network namespace.")
  @Nullable String name;

  public void enter() throws IOException {
    if (name != null) {
      NetworkNamespace.enter(name);
    }
  }
}
