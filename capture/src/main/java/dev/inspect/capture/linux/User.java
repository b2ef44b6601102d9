package dev.inspect.capture.linux;

import com.sun.jna.Native;
import com.sun.jna.Pointer;
import org.jspecify.annotations.Nullable;

/** An account, with its primary group. */
public record User(int uid, int gid, @Nullable String name) {
  /** Looks one up, in an entry of {@code | name | password | uid 4 | gid 4 |}. */
  public static synchronized @Nullable User named(String name) {
    Pointer entry = Libc.getpwnam(name);
    long ids = 2L * Native.POINTER_SIZE;
    return entry == null ? null : new User(entry.getInt(ids), entry.getInt(ids + 4), name);
  }

  /** The home folder, if the account has an entry. It follows the ids and a comment. */
  public @Nullable String home() {
    synchronized (User.class) {
      Pointer entry = Libc.getpwuid(uid);
      return entry == null ? null : entry.getPointer(3L * Native.POINTER_SIZE + 8).getString(0);
    }
  }
}
