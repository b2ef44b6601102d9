package dev.inspect.decoder.flow.stream;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.PrivateFiles;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.text.Addresses;
import java.io.OutputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;

/** The file of one direction, named like {@code 000001-tcp-10.0.0.1.40000-10.0.0.2.80.client}. */
final class StreamFile {
  private final Flow flow;
  private final Side from;

  /** Set and read by the thread that writes. */
  private @Nullable Path path;

  /** The file's last piece in the batch that is being filled, or -1. */
  int lastPiece = -1;

  StreamFile(Flow flow, Side from) {
    this.flow = flow;
    this.from = from;
  }

  /** It runs on the thread that writes, and reads only what never changes in a flow. */
  private String name() {
    String id = Long.toString(flow.id());
    return "0".repeat(Math.max(0, 6 - id.length()))
        + String.join("-", id, flow.proto(), endpoint(from), endpoint(from.other()))
        + "."
        + from.word();
  }

  private String endpoint(Side side) {
    byte[] address = new byte[16];
    String host = Addresses.ip(address, 0, flow.address(side, address));
    return host.replace(':', '_') + "." + flow.port(side);
  }

  boolean exists() {
    return path != null;
  }

  /** What was in the folder already, be it an input or a planted link, is never written to. */
  OutputStream open(Path folder) throws CaptureException {
    if (path != null) {
      return PrivateFiles.open(path, StandardOpenOption.APPEND);
    }
    for (int attempt = 1; ; attempt++) {
      Path free = folder.resolve(attempt == 1 ? name() : name() + "." + attempt);
      try {
        OutputStream out = PrivateFiles.open(free, StandardOpenOption.CREATE_NEW);
        path = free;
        return out;
      } catch (CaptureException e) {
        if (!(e.getCause() instanceof FileAlreadyExistsException)) {
          throw e;
        }
      }
    }
  }
}
