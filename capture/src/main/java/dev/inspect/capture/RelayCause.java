package dev.inspect.capture;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Why a proxy or a tunnel failed a client. Made-up headers cannot say that, so it travels as the
 * comment of the frame that ends or refuses the flow, which a pcapng file keeps:
 *
 * <pre>
 * inspect relay: KIND (DETAIL): TARGET
 * </pre>
 *
 * @param target the peer that the failure is about, or nothing
 * @param detail the system's words, or the bound that was passed, or nothing
 */
public record RelayCause(Kind kind, String target, String detail) {
  /** The names are stored in files and sent through tunnels, so they must not change. */
  public enum Kind {
    REFUSED("check that it listens there, and that no firewall rejects it"),
    TIMED_OUT("look for a firewall or a full backlog, or raise --connect-timeout"),
    UNRESOLVED("check the name, and the DNS server of the relay's host"),
    UNREACHABLE("check its address and the route to it"),
    SOCKET_MISSING("start the server that makes this socket, or correct the path"),
    FORBIDDEN("check that the relay's user may connect, and the firewall of its host"),
    BACKLOG_FULL("the server does not accept fast enough, so check whether it hangs"),
    OUT_OF_FILES("raise the relay's ulimit -n"),
    DENIED("see --allow and --deny"),
    BAD_REQUEST("send CONNECT host:port, or a whole http:// URL"),
    BAD_BODY("check the client's Content-Length or chunks"),
    QUEUED("raise --max-connections"),
    IDLE("raise --idle-timeout to keep such"),
    VANISHED("its host or the path to it is down"),
    WRITE_AFTER_CLOSE("often a kept-alive connection was used after the other side's timeout"),
    NO_AGENT("start inspect tunnel expose"),
    AGENT_FULL("raise --max-connections of tunnel expose"),
    AGENT_STOPPING("start inspect tunnel expose again"),
    AGENT_REFUSED("the stderr of tunnel expose says which"),
    LINK_LOST("check that the other end runs, and the network between the two");

    private final String cure;

    Kind(String cure) {
      this.cure = cure;
    }

    /** What to check or change. */
    public String cure() {
      return cure;
    }

    private String word() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  private static final String PREFIX = "inspect relay: ";
  private static final int MAX_PART = 400;

  /** A class of its own, so that a run which meets no cause compiles no pattern. */
  private static final class Form {
    static final Pattern COMMENT =
        Pattern.compile(PREFIX + "([a-z_]+)(?: \\(([^()]*)\\))?(?:: (.*))?", Pattern.DOTALL);
  }

  /** Both texts are cut to a bound, and lose what would break the comment's form. */
  public RelayCause {
    target = clean(target);
    detail = clean(detail).replace('(', '[').replace(')', ']');
  }

  public RelayCause(Kind kind) {
    this(kind, "", "");
  }

  private static String clean(String text) {
    StringBuilder clean = new StringBuilder();
    text.codePoints()
        .limit(MAX_PART)
        .forEach(c -> clean.appendCodePoint(Character.isISOControl(c) ? '?' : c));
    return clean.toString();
  }

  /** The cause among a frame's comments, if there is one. Its texts are untrusted. */
  public static @Nullable RelayCause of(Frame frame) {
    // By index, as this runs for every packet and must make no garbage.
    for (int i = 0; i < frame.comments().size(); i++) {
      RelayCause cause = parse(frame.comments().get(i));
      if (cause != null) {
        return cause;
      }
    }
    return null;
  }

  /** Returns null for any other comment, and for a kind that a later version added. */
  public static @Nullable RelayCause parse(String comment) {
    Matcher parts = comment.startsWith(PREFIX) ? Form.COMMENT.matcher(comment) : null;
    if (parts != null && parts.matches()) {
      for (Kind kind : Kind.values()) {
        if (kind.word().equals(parts.group(1))) {
          return new RelayCause(kind, orEmpty(parts.group(3)), orEmpty(parts.group(2)));
        }
      }
    }
    return null;
  }

  private static String orEmpty(@Nullable String text) {
    return text == null ? "" : text;
  }

  public RelayCause about(String otherTarget) {
    return new RelayCause(kind, otherTarget, detail);
  }

  public String comment() {
    return PREFIX
        + kind.word()
        + (detail.isEmpty() ? "" : " (" + detail + ")")
        + (target.isEmpty() ? "" : ": " + target);
  }
}
