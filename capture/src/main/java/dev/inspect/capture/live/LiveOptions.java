package dev.inspect.capture.live;

import dev.inspect.capture.Link;
import java.util.function.IntFunction;

/**
 * How to capture.
 *
 * @param buffer the size of the kernel's ring for each interface, in bytes
 * @param immediate hand over each frame alone: microseconds of delay, but a far smaller backlog
 * @param prefilter gives, for a link type, a BPF expression of ours that shifts no offsets
 * @param filter the user's BPF expression; frames must pass both, and "" passes all
 */
public record LiveOptions(
    int snaplen,
    int buffer,
    boolean promiscuous,
    boolean immediate,
    IntFunction<String> prefilter,
    String filter) {
  public static final int DEFAULT_BUFFER = 64 << 20;

  /** The usual options, with a BPF expression. */
  public static LiveOptions filtered(String filter) {
    return new LiveOptions(Link.DEFAULT_SNAPLEN, DEFAULT_BUFFER, false, false, type -> "", filter);
  }
}
