package dev.inspect.cli.options;

import dev.inspect.capture.FrameSource;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** Whose traffic it is. */
final class ProcessOptions {
  @Option(
      names = "--process",
      paramLabel = "NAME|PID",
      description = "Only a local program's traffic.")
  List<String> wanted = new ArrayList<>();

  @Option(names = "--processes", description = "Name the local program on packets and flows.")
  boolean named;

  void check(FrameSource source) {
    UsageException.require(
        source.live() || (!named && wanted.isEmpty()),
        "a file does not say which program sent what: use --process and --processes with --iface");
  }
}
