package dev.inspect.capture.file;

import java.io.Serializable;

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
}
