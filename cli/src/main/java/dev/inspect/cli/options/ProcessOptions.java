package dev.inspect.cli.options;

import dev.inspect.capture.FrameSource;
import dev.inspect.capture.linux.SocketOwners;
import dev.inspect.decoder.Filters;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.select.ProcessFilter;
import dev.inspect.decoder.select.Selection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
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

  /** Starts reading the socket tables, if they are needed. Call it before root is given up. */
  @Nullable SocketOwners open(FrameSource source) throws IOException {
    if (!named && wanted.isEmpty()) {
      return null;
    }
    UsageException.require(
        source.live(),
        "a file does not say which program sent what: use --process and --processes with --iface");
    return new SocketOwners();
  }

  /** Adds the naming, and the filter, to a selection. Call it after root is given up. */
  Predicate<Packet> narrow(Selection selection, @Nullable SocketOwners owners) {
    if (owners == null) {
      return selection.isAll() ? Filters.NONE.headers() : selection;
    }
    owners.start();
    return selection.and(new ProcessFilter(owners, wanted));
  }
}
