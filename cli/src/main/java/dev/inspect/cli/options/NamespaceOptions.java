package dev.inspect.cli.options;

import dev.inspect.capture.linux.NetworkNamespace;
import dev.inspect.cli.syntax.Option;
import dev.inspect.cli.syntax.OptionGroup;
import dev.inspect.cli.syntax.OptionSet;
import java.io.IOException;

/** The network namespace whose interfaces are meant. */
public final class NamespaceOptions extends OptionSet {
  final Option<String> name =
      option("--netns", "NAME|PID", String.class, "Use a container's network namespace.");

  public NamespaceOptions() {
    super(OptionGroup.SOURCE);
  }

  public void enter() throws IOException {
    if (name.given()) {
      NetworkNamespace.enter(name.get());
    }
  }
}
