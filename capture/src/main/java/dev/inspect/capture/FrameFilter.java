package dev.inspect.capture;

import java.io.IOException;

/** A test of whole frames, such as a BPF expression. */
@FunctionalInterface
public interface FrameFilter {
  FrameFilter ALL = frame -> true;

  boolean test(Frame frame) throws IOException;

  /** Adds what this filter counted. */
  default void summarize(Summary summary) {}
}
