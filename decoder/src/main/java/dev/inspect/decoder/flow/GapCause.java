package dev.inspect.decoder.flow;

/** Why bytes are missing from a stream. */
public enum GapCause {
  /** The receiver acknowledged them, so only the capture lacks them. */
  ACKNOWLEDGED,
  /** The snapshot length cut them off. */
  CUT,
  /** What came after them filled the buffer. */
  BOUND,
  /** Nothing shows whether they ever arrived. */
  UNKNOWN
}
