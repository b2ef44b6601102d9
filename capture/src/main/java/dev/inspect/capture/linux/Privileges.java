package dev.inspect.capture.linux;

import com.sun.jna.NativeLong;
import dev.inspect.capture.CaptureException;
import org.jspecify.annotations.Nullable;

/** Gives up root. */
public final class Privileges {
  private static final int AF_PACKET = 17;
  private static final int SOCK_RAW = 3;
  private static final int KEEP_CAPABILITIES = 8;
  private static final int CAPABILITY_VERSION_3 = 0x20080522;

  private static final int TRACE = 1 << 19;

  /** CAP_DAC_READ_SEARCH and CAP_SYS_PTRACE: what it takes to list another user's descriptors. */
  private static final int READ_DESCRIPTORS = 1 << 2 | TRACE;

  private Privileges() {}

  /** Whether the calling thread may list the descriptors of every user's processes. */
  static boolean mayReadAllProcesses() {
    int[] sets = new int[6];
    Libc.capget(new int[] {CAPABILITY_VERSION_3, 0}, sets);
    return (sets[0] & TRACE) != 0;
  }

  /** Whether we may open a packet socket. One of no protocol is tried, which receives nothing. */
  public static boolean mayCapture() {
    int socket = Libc.socket(AF_PACKET, SOCK_RAW | Libc.CLOEXEC, 0);
    if (socket >= 0) {
      Libc.close(socket);
    }
    return socket >= 0;
  }

  /** Leaves the calling thread no capability to pass on to a program, unless it is root. */
  public static void clearThread() throws CaptureException {
    if (Libc.geteuid() != 0 && Libc.capset(new int[] {CAPABILITY_VERSION_3, 0}, new int[6]) < 0) {
      throw new CaptureException("cannot give up capabilities: " + Libc.error());
    }
  }

  /** Makes every thread of this process run as a user, with that user's groups, for good. */
  public static void become(int uid, int gid, @Nullable String name) throws CaptureException {
    // Linux keeps ids for each thread, and the C library's wrappers change them all.
    int groups =
        name == null ? Libc.setgroups(new NativeLong(0), null) : Libc.initgroups(name, gid);
    if (groups < 0 || Libc.setresgid(gid, gid, gid) < 0 || Libc.setresuid(uid, uid, uid) < 0) {
      throw new CaptureException(
          "cannot become user " + uid + " (" + Libc.error() + "): add --keep-root to stay root");
    }
  }

  /** Lets the calling thread's capabilities outlast {@link #become}, for {@link #narrowThread}. */
  static void keepOnThread() {
    NativeLong none = new NativeLong(0);
    Libc.prctl(KEEP_CAPABILITIES, new NativeLong(1), none, none, none);
  }

  /**
   * Leaves the calling thread no capability but those, if it has them, that read descriptors. If we
   * are still root, it keeps what the other threads have: without CAP_SYS_PTRACE, as in a
   * container, one may look only at processes that have no capability more than oneself.
   */
  static void narrowThread() {
    if (Libc.geteuid() == 0) {
      return;
    }
    int[] header = {CAPABILITY_VERSION_3, 0};
    // Effective, permitted and inheritable, for the low capabilities and then for the high ones.
    int[] sets = new int[6];
    Libc.capget(header, sets);
    int kept = sets[1] & READ_DESCRIPTORS;
    if (Libc.capset(header, new int[] {kept, kept, 0, 0, 0, 0}) < 0) {
      throw new IllegalStateException("cannot give up capabilities: " + Libc.error());
    }
  }
}
