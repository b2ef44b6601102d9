package dev.inspect.capture.file;

import dev.inspect.capture.Frame;
import dev.inspect.capture.FrameSource;
import dev.inspect.capture.Summary;
import java.io.IOException;

/** Reads the frames of one file format. */
interface Reader {
  boolean next(Frame frame, FrameSource.Idle idle) throws IOException;

  /** Whether the next record lies whole in the window, so that nothing need be read for it. */
  boolean ready();

  FileState state() throws IOException;

  default void summarize(Summary summary) {}
}
