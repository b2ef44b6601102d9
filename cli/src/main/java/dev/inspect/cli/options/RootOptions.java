package dev.inspect.cli.options;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.Jars;
import dev.inspect.capture.linux.Libc;
import dev.inspect.capture.linux.Privileges;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.util.Objects;
import picocli.CommandLine.Option;

/** Under sudo, root is given up once the source is open. */
public final class RootOptions {
  @Option(names = "--keep-root", description = "Under sudo, do not become the invoking user.")
  boolean keep;

  private boolean dropped;

  /** Becomes the user who ran sudo, if one did. */
  public void drop() throws IOException {
    String uid = Objects.requireNonNullElse(System.getenv("SUDO_UID"), "0");
    if (keep || dropped || uid.equals("0") || Libc.geteuid() != 0) {
      return;
    }
    String gid = Objects.requireNonNullElse(System.getenv("SUDO_GID"), uid);
    // That user may not be allowed into their folder.
    Jars.openAll();
    try {
      Privileges.become(
          Integer.parseUnsignedInt(uid), Integer.parseUnsignedInt(gid), System.getenv("SUDO_USER"));
    } catch (NumberFormatException e) {
      throw new CaptureException(
          "SUDO_UID or SUDO_GID is not a number: unset them, or add --keep-root", e);
    }
    dropped = true;
  }

  /** Adds the cure to a refusal that root would not have met. */
  public CaptureException explain(CaptureException e) {
    if (dropped && e.getCause() instanceof AccessDeniedException) {
      return new CaptureException(
          e.getMessage() + "; under sudo, files are the invoking user's unless you add --keep-root",
          e);
    }
    return e;
  }
}
