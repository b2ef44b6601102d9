package dev.inspect.decoder;

import dev.inspect.capture.FrameSink;
import dev.inspect.decoder.packet.PacketSink;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.view.FlowObserver;
import dev.inspect.decoder.view.View;
import dev.inspect.decoder.view.top.Board;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where a pipeline's results go. It asks for each once, in this order. */
@FunctionalInterface
public interface Outputs {
  /** Is called when all that needs privileges is open, and before any file is made. */
  default void dropPrivileges() throws IOException {}

  /** Takes a line on something that this run cannot do as well as usual. */
  default void warn(String line) {}

  RecordSink records();

  /** What is to follow the flows in place of the view, which must be one that reads messages. */
  default @Nullable FlowObserver flows() {
    return null;
  }

  /** Opens the file for the selected packets, if they are to be saved. The pipeline closes it. */
  default @Nullable FrameSink frames() throws IOException {
    return null;
  }

  /** What else is to see each selected packet, after the view. */
  default List<PacketSink> observers() {
    return List.of();
  }

  /** Puts the board of {@link View#TOP} on a screen, and returns what is to feed it. */
  default PacketSink screen(Board board) throws IOException {
    return board;
  }
}
