package dev.inspect.capture.linux;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;

/**
 * A process, which may have ended since.
 *
 * @param pid 0 if it is outside our pid namespace, or only the name is known
 * @param name the kernel's name for it, of at most 15 bytes; it is untrusted text
 * @param command the last part of the path that it was started by
 * @param ancestors the ids of its parent, that one's parent and so on, when it was seen
 */
public record Program(long pid, String name, String command, List<Long> ancestors) {
  static final int MAX_ANCESTORS = 15;

  static Program of(long pid, String name, String path, List<Long> ancestors) {
    return new Program(
        pid, name, path.substring(path.lastIndexOf('/') + 1), List.copyOf(ancestors));
  }

  /** Reads a C string that ends at {@code end} at the latest. */
  static String text(byte[] bytes, int start, int end) {
    int at = start;
    while (at < end && bytes[at] != 0) {
      at++;
    }
    return new String(bytes, start, at - start, UTF_8);
  }

  /** Whether this is what the user means by a name or an id. */
  public boolean is(String wanted) {
    return wanted.equals(name) || wanted.equals(command) || wanted.equals(Long.toString(pid));
  }

  /** Whether this is that process or a descendant. An orphan descends from whoever adopted it. */
  public boolean isWithin(long root) {
    return pid == root || ancestors.contains(root);
  }
}
