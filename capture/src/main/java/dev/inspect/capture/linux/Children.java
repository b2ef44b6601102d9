package dev.inspect.capture.linux;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import com.sun.jna.Pointer;
import com.sun.jna.StringArray;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Starts, signals and waits for processes, as a shell does and ProcessBuilder cannot. Each char of
 * a string here is one byte, so that what is not UTF-8 passes unchanged.
 */
@SuppressWarnings("IdentifierName") // The names are C's.
public final class Children {
  private static final int ENOENT = 2;
  private static final int EINTR = 4;
  private static final int ENOEXEC = 8;
  private static final int ENOTDIR = 20;
  private static final int SET_CHILD_SUBREAPER = 36;
  private static final short SET_SIGNAL_MASK = 8;

  /** More than any C library's spawn attributes, list of actions or set of signals takes. */
  private static final int OPAQUE_BYTES = 1024;

  /** For the descriptors that other threads open between our look and the start. */
  private static final int SPARE_DESCRIPTORS = 256;

  static {
    Native.register(Children.class, "c");
  }

  private Children() {}

  /** A program could not be started. The message says why. */
  public static final class SpawnException extends IOException {
    private static final long serialVersionUID = 1L;

    private final boolean missing;

    SpawnException(int errno) {
      super(Libc.strerror(errno));
      missing = errno == ENOENT;
    }

    public boolean missing() {
      return missing;
    }
  }

  /** A child that has ended. A signal's {@code status} is 128 plus its number. */
  public record Exit(long pid, int status) {}

  /** Makes this process the parent of its descendants' orphans, which it must {@link #reap}. */
  public static void adoptOrphans() {
    NativeLong none = new NativeLong(0);
    Libc.prctl(SET_CHILD_SUBREAPER, new NativeLong(1), none, none, none);
  }

  /**
   * Starts a program with no signal blocked, our stderr as both its outputs, and no descriptor but
   * the standard three. Returns its id.
   *
   * @param path the folders to search, as in PATH
   * @param input whether it gets our stdin, or else /dev/null
   * @param output whether it gets our stderr, or else /dev/null
   */
  public static long spawn(
      List<String> command, List<String> environment, String path, boolean input, boolean output)
      throws SpawnException {
    try (Memory actions = new Memory(OPAQUE_BYTES);
        Memory attributes = new Memory(OPAQUE_BYTES)) {
      posix_spawnattr_init(attributes);
      posix_spawnattr_setsigmask(attributes, new byte[OPAQUE_BYTES]);
      posix_spawnattr_setflags(attributes, SET_SIGNAL_MASK);
      posix_spawn_file_actions_init(actions);
      try {
        arrangeDescriptors(actions, input, output);
        return search(command, strings(environment), path, actions, attributes);
      } finally {
        posix_spawn_file_actions_destroy(actions);
      }
    }
  }

  private static void arrangeDescriptors(Pointer actions, boolean input, boolean output) {
    if (!input) {
      posix_spawn_file_actions_addopen(actions, 0, "/dev/null", 0, 0);
    }
    if (!output) {
      posix_spawn_file_actions_addopen(actions, 2, "/dev/null", 1, 0);
    }
    posix_spawn_file_actions_adddup2(actions, 2, 1);
    int highest = 0;
    for (String name : Objects.requireNonNull(new File("/proc/self/fd").list())) {
      highest = Math.max(highest, Integer.parseInt(name));
    }
    for (int descriptor = 3; descriptor <= highest + SPARE_DESCRIPTORS; descriptor++) {
      posix_spawn_file_actions_addclose(actions, descriptor);
    }
  }

  /** Searches as execvp does, which would use our PATH and not the program's. */
  private static long search(
      List<String> command, Pointer environment, String path, Pointer actions, Pointer attributes)
      throws SpawnException {
    String name = command.get(0);
    boolean searched = !name.contains("/") && !name.isEmpty();
    int failure = ENOENT;
    int[] pid = new int[1];
    for (String folder : searched ? path.split(":", -1) : new String[] {""}) {
      String file = folder.isEmpty() ? name : folder + "/" + name;
      int errno = posix_spawn(pid, text(file), actions, attributes, strings(command), environment);
      if (errno == ENOEXEC) {
        // The shell tells a script with no #! from a binary for another machine.
        List<String> script = new ArrayList<>(List.of("sh", "-c", "exec \"$0\" \"$@\""));
        script.addAll(command);
        errno =
            posix_spawn(pid, text("/bin/sh"), actions, attributes, strings(script), environment);
      }
      if (errno == 0) {
        return pid[0];
      }
      // A folder that we may not search is no sign of the program.
      boolean absent = errno == ENOENT || errno == ENOTDIR || access(text(file), 0) < 0;
      failure = searched && absent ? failure : errno;
    }
    throw new SpawnException(failure);
  }

  private static byte[] text(String bytes) {
    return (bytes + "\0").getBytes(ISO_8859_1);
  }

  private static Pointer strings(List<String> words) {
    return new StringArray(words.toArray(String[]::new), ISO_8859_1.name());
  }

  /** Waits for any child to end. Returns null if there is none. */
  public static @Nullable Exit reap() {
    int[] status = new int[1];
    int pid;
    do {
      pid = waitpid(-1, status, 0);
    } while (pid < 0 && Libc.errno() == EINTR);
    int signal = status[0] & 0x7f;
    return pid < 0 ? null : new Exit(pid, signal == 0 ? status[0] >> 8 & 0xff : 128 + signal);
  }

  public static void signal(long pid, int number) {
    kill((int) pid, number);
  }

  /** Whether a signal to our process group, as a terminal sends, reaches that process too. */
  public static boolean sharesOurGroup(long pid) {
    return getpgid((int) pid) == getpgid(0);
  }

  private static native int posix_spawn(
      int[] pid,
      byte[] file,
      Pointer actions,
      Pointer attributes,
      Pointer words,
      Pointer variables);

  private static native int posix_spawnattr_init(Pointer attributes);

  private static native int posix_spawnattr_setflags(Pointer attributes, short flags);

  private static native int posix_spawnattr_setsigmask(Pointer attributes, byte[] signals);

  private static native int posix_spawn_file_actions_init(Pointer actions);

  private static native int posix_spawn_file_actions_destroy(Pointer actions);

  private static native int posix_spawn_file_actions_addopen(
      Pointer actions, int descriptor, String file, int flags, int mode);

  private static native int posix_spawn_file_actions_adddup2(Pointer actions, int from, int to);

  private static native int posix_spawn_file_actions_addclose(Pointer actions, int descriptor);

  private static native int access(byte[] file, int mode);

  private static native int waitpid(int pid, int[] status, int options);

  private static native int kill(int pid, int signal);

  private static native int getpgid(int pid);
}
