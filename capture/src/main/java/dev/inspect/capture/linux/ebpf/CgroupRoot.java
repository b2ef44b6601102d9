package dev.inspect.capture.linux.ebpf;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Finds the root of our own cgroup namespace. A mount made outside that namespace shows more than
 * is ours, and mountinfo gives its root as {@code /..}: it is never used.
 */
final class CgroupRoot {
  private CgroupRoot() {}

  /** Returns a descriptor of its folder, for the caller to close. */
  static int open() throws IOException {
    for (String line : Files.readAllLines(Path.of("/proc/thread-self/mountinfo"), ISO_8859_1)) {
      // id, parent, device, root, mount point, options..., "-", type
      String[] columns = line.split(" ", 6);
      if (line.contains(" - cgroup2 ") && columns[3].equals("/")) {
        int folder = BpfCalls.open(columns[4].replace("\\040", " "), BpfCalls.CLOEXEC);
        if (folder >= 0 && isOnMount(folder, columns[0])) {
          return folder;
        }
        BpfCalls.close(folder);
      }
    }
    throw new IOException("no cgroup2 file system of this cgroup namespace is mounted");
  }

  /** False if another mount lies on top of the one that was meant. */
  private static boolean isOnMount(int descriptor, String id) throws IOException {
    return Files.readAllLines(Path.of("/proc/thread-self/fdinfo/" + descriptor), ISO_8859_1)
        .contains("mnt_id:\t" + id);
  }
}
