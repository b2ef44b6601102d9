package dev.inspect.cli.support;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;

/**
 * A cgroup of the test's own. Seen through a cgroup namespace it is the root, so the hooks of
 * --process attach to it, and never to the machine's.
 */
final class Cgroup implements AutoCloseable {
  private static final String MOUNT =
      Inspect.shell("findmnt -fnt cgroup2 -o TARGET").ok().out().strip();

  private final Path folder;

  Cgroup() {
    try {
      String own = Inspect.shell("sed -n 's/^0:://p' /proc/self/cgroup").ok().out().strip();
      folder = Files.createTempDirectory(Path.of(MOUNT, own), "inspect-test-");
      Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxr-xr-x"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Starts a process that holds new cgroup and mount namespaces, and those of unshare's {@code
   * flags}, and waits until it has run {@code script}.
   */
  Child hold(String flags, String script) {
    String remount = "umount -l %1$s; mount -t cgroup2 none %1$s".formatted(MOUNT);
    String all = String.join("\n", "set -e", remount, script, "echo up", "exec cat");
    try {
      return start(List.of("unshare", "-Cm", flags, "bash", "-c", all)).awaitOut("up");
    } catch (AssertionError e) {
      close();
      throw e;
    }
  }

  /** Starts a command in this cgroup, and in the namespaces of a holder. */
  Child enter(Child holder, List<String> command) {
    List<String> entered =
        new ArrayList<>(List.of("nsenter", "-t", "" + holder.pid(), "-C", "-m", "-n", "-u", "-w"));
    entered.addAll(command);
    return start(entered);
  }

  private Child start(List<String> command) {
    List<String> joined =
        new ArrayList<>(
            List.of("sh", "-c", "echo $$ >\"$0\" && exec \"$@\"", folder + "/cgroup.procs"));
    joined.addAll(command);
    return Child.start(joined);
  }

  /** Ends whatever still runs in it, and removes it. */
  @Override
  public void close() {
    String script =
        """
        while [ -d DIR ] && ! find DIR -depth -type d -delete 2>/dev/null; do
          find DIR -name cgroup.procs -exec cat {} + | xargs -r kill -KILL 2>/dev/null
          sleep 0.01
        done
        """;
    Inspect.shell(script.replace("DIR", folder.toString())).ok();
  }
}
