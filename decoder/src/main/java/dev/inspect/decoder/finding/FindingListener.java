package dev.inspect.decoder.finding;

import dev.inspect.decoder.flow.Flow;
import java.util.List;

/** Takes what is found. */
public interface FindingListener {
  /** Takes a flow before its first packet. */
  default void opened(Flow flow) {}

  /** Takes a finding when it is first seen. Later packets may yet withdraw it. */
  default void found(Flow flow, Finding finding) {}

  /** Says that a finding that was given no longer holds. */
  default void withdrawn(Flow flow, Code code) {}

  /** Takes a flow that is gone, and the findings that stand, at most one of each code. */
  default void closed(Flow flow, List<Finding> findings) {}
}
