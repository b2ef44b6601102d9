package dev.inspect.cli.options;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.Jars;
import dev.inspect.capture.linux.Libc;
import dev.inspect.capture.linux.Privileges;
import dev.inspect.capture.linux.User;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Under sudo, root is given up once the source is open. */
public final class RootOptions {
  @Option(names = "--keep-root", description = "Under sudo, do not become the invoking user.")
  boolean keep;

  @Option(names = "-Z", paramLabel = "USER", description = "As root, become this user instead.")
  @Nullable String name;

  private boolean dropped;

  /** Becomes the user who is named, or else the one who ran sudo, if one did. */
  public void drop() throws IOException {
    User user = successor();
    if (user == null) {
      return;
    }
    // That user may not be allowed into their folder.
    Jars.openAll();
    Privileges.become(user.uid(), user.gid(), user.name());
    dropped = true;
  }

  /** The user whom {@link #drop} would become now, if any. */
  public @Nullable User successor() throws CaptureException {
    User user = dropped ? null : name == null ? invoker() : named(name);
    return user == null || user.uid() == 0 || Libc.geteuid() != 0 ? null : user;
  }

  private User named(String name) {
    UsageException.require(!keep, "give -Z or --keep-root, not both");
    User user = User.named(name);
    if (user == null) {
      throw new UsageException("-Z: no user is called '" + name + "': see getent passwd");
    }
    return user;
  }

  private @Nullable User invoker() throws CaptureException {
    String uid = Objects.requireNonNullElse(System.getenv("SUDO_UID"), "0");
    if (keep || uid.equals("0") || Libc.geteuid() != 0) {
      return null;
    }
    String gid = Objects.requireNonNullElse(System.getenv("SUDO_GID"), uid);
    try {
      return new User(
          Integer.parseUnsignedInt(uid), Integer.parseUnsignedInt(gid), System.getenv("SUDO_USER"));
    } catch (NumberFormatException e) {
      throw new CaptureException(
          "SUDO_UID or SUDO_GID is not a number: unset them, or add --keep-root", e);
    }
  }

  /** Adds the cure to a refusal that root would not have met. */
  public CaptureException explain(CaptureException e) {
    if (dropped && e.getCause() instanceof AccessDeniedException) {
      String why =
          name == null
              ? "under sudo, files are the invoking user's unless you add --keep-root"
              : "with -Z, files are opened as " + name;
      return new CaptureException(e.getMessage() + "; " + why, e);
    }
    return e;
  }
}
