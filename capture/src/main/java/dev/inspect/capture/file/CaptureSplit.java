package dev.inspect.capture.file;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.Frame;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/**
 * A run of whole records in an uncompressed capture, which can be read without the rest. Its start
 * is found by reading the file up to there: a search for a likely header could be fooled by a
 * payload that holds a capture.
 *
 * @param length in bytes, or {@link #REST}
 */
public record CaptureSplit(Start start, long length) implements Serializable {
  /** The length of a split that runs to the file's end, and so meets any damage there. */
  public static final long REST = Long.MAX_VALUE;

  /**
   * A place between two records, with what the headers before it have said.
   *
   * @param offset in the file
   * @param frames how many frames lie before it
   */
  public record Start(long offset, long frames, FileState state) implements Serializable {}

  /**
   * Reads a capture through, and cuts it after each {@code size} bytes. The splits hold each frame
   * once. Damage is not reported here, but by the reader of the last split.
   */
  public static List<CaptureSplit> plan(CaptureFile file, long size) throws IOException {
    List<CaptureSplit> splits = new ArrayList<>();
    Start start = file.mark();
    try {
      for (Frame frame = new Frame(); file.next(frame); ) {
        long length = file.offset() - start.offset();
        if (length >= size) {
          splits.add(new CaptureSplit(start, length));
          start = file.mark();
        }
      }
    } catch (CaptureException expected) {
      // The last split runs into it again.
    }
    splits.add(new CaptureSplit(start, REST));
    return splits;
  }
}
