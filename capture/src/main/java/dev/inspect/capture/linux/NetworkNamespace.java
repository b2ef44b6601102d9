package dev.inspect.capture.linux;

import dev.inspect.capture.CaptureException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Another network namespace, such as a container's. */
public final class NetworkNamespace {
  private static final int NETWORK = 0x40000000;

  private NetworkNamespace() {}

  /**
   * Moves the calling thread, and those that it starts later, into a namespace.
   *
   * @param name a name from {@code ip netns}, the id of a process in it, or its file's path
   */
  public static void enter(String name) throws CaptureException {
    String named = name.contains("/") ? name : "/run/netns/" + name;
    String path =
        name.matches("[0-9]+") && !Files.exists(Path.of(named))
            ? "/proc/" + name + "/ns/net"
            : named;
    int file = Libc.open(path, Libc.CLOEXEC);
    boolean entered = file >= 0 && Libc.setns(file, NETWORK) == 0;
    int errno = Libc.errno();
    if (file >= 0) {
      Libc.close(file);
    }
    if (!entered) {
      String cure =
          errno == Libc.EPERM || errno == Libc.EACCES
              ? "run it with sudo"
              : "give a name from ip netns list, or the id of a process in it";
      throw new CaptureException(
          "cannot enter the network namespace "
              + name
              + " ("
              + Libc.strerror(errno)
              + "): "
              + cure);
    }
  }
}
