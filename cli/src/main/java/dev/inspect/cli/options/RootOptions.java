package dev.inspect.cli.options;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.Jars;
import dev.inspect.capture.linux.Libc;
import dev.inspect.capture.linux.Privileges;
import dev.inspect.capture.linux.User;
import dev.inspect.cli.syntax.Flag;
import dev.inspect.cli.syntax.Option;
import dev.inspect.cli.syntax.OptionGroup;
import dev.inspect.cli.syntax.OptionSet;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Under sudo, root is given up once the source is open. */
public final class RootOptions extends OptionSet {
  final Flag keep = flag("--keep-root", "Under sudo, do not become the invoking user.");

  final Option<String> name =
      option("-Z", "USER", String.class, "As root, become this user instead.");

  private boolean dropped;

  public RootOptions() {
    super(OptionGroup.OTHER);
  }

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
    User user = dropped ? null : name.given() ? lookUp(name.get()) : invoker();
    return user == null || user.uid() == 0 || Libc.geteuid() != 0 ? null : user;
  }

  private User lookUp(String login) {
    UsageException.require(!keep.isSet(), "give -Z or --keep-root, not both");
    User user = User.named(login);
    if (user == null) {
      throw new UsageException("-Z: no user is called '" + login + "': see getent passwd");
    }
    return user;
  }

  private @Nullable User invoker() throws CaptureException {
    String uid = Objects.requireNonNullElse(System.getenv("SUDO_UID"), "0");
    if (keep.isSet() || uid.equals("0") || Libc.geteuid() != 0) {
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
          !name.given()
              ? "under sudo, files are the invoking user's unless you add --keep-root"
              : "with -Z, files are opened as " + name.get();
      return new CaptureException(e.getMessage() + "; " + why, e);
    }
    return e;
  }
}
