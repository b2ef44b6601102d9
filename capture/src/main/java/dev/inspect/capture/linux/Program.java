package dev.inspect.capture.linux;

/**
 * A running process.
 *
 * @param name the kernel's name for it, of at most 15 bytes; it is untrusted text
 * @param command the last part of the path that it was started by
 */
public record Program(long pid, String name, String command) {
  /** Whether this is what the user means by a name or an id. */
  public boolean is(String wanted) {
    return wanted.equals(name) || wanted.equals(command) || wanted.equals(Long.toString(pid));
  }
}
