package dev.inspect.relay;

import dev.inspect.capture.RelayCause;
import dev.inspect.capture.RelayCause.Kind;
import dev.inspect.relay.net.Errno;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.PortUnreachableException;

/** Names why a target could not be reached, and tells the user. */
public final class Failures {
  private Failures() {}

  public static RelayCause unresolved(String target) {
    return new RelayCause(Kind.UNRESOLVED, target, "the name does not resolve");
  }

  /** The cause behind an error of connect or send. */
  public static RelayCause of(IOException e, String target) {
    if (e instanceof PortUnreachableException) {
      return new RelayCause(Kind.REFUSED, target, "it refused a datagram");
    }
    if (Errno.AGAIN.is(e)) {
      return new RelayCause(Kind.BACKLOG_FULL, target, "its backlog is full");
    }
    Kind kind = Kind.UNREACHABLE;
    if (e instanceof FileNotFoundException) {
      kind = Kind.SOCKET_MISSING;
    } else if (Errno.REFUSED.is(e)) {
      kind = Kind.REFUSED;
    } else if (Errno.ACCESS.is(e) || Errno.NOT_PERMITTED.is(e)) {
      kind = Kind.FORBIDDEN;
    } else if (Errno.TIMED_OUT.is(e)) {
      kind = Kind.TIMED_OUT;
    } else if (Errno.OUT_OF_FILES.is(e)) {
      kind = Kind.OUT_OF_FILES;
    }
    return new RelayCause(kind, target, Errno.reason(e));
  }

  /** Counts a client that was not served, and warns. */
  public static void report(Relay relay, RelayCause cause) {
    relay.count(RelayCounter.FAILED);
    warn(relay, cause);
  }

  public static void warn(Relay relay, RelayCause cause) {
    String what =
        switch (cause.kind()) {
          case NO_AGENT -> "refused a client, as there is no agent";
          case AGENT_FULL -> "refused a client, as the agent is at its limit of connections";
          case AGENT_STOPPING -> "refused a client, as the agent is stopping";
          case AGENT_REFUSED -> "refused a client, as the agent or its target did";
          case LINK_LOST -> "refused a client, as the link was lost";
          default -> "cannot reach " + cause.target() + " (" + cause.detail() + ")";
        };
    relay.notices().warn(what + ": " + cause.kind().cure());
  }
}
