package dev.inspect.relay.tunnel;

import dev.inspect.capture.RelayCause;
import dev.inspect.capture.RelayCause.Kind;
import io.netty.handler.codec.http2.Http2Error;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The error codes by which RST_STREAM tells the other end why. To an end that does not know one, it
 * is a reset like any other (RFC 9113, section 7).
 */
final class ResetCodes {
  private static final long FIRST = 0x100;

  /** In the order of their codes. */
  private static final List<Kind> KINDS = List.of(Kind.IDLE, Kind.VANISHED, Kind.WRITE_AFTER_CLOSE);

  private ResetCodes() {}

  static long code(@Nullable RelayCause cause) {
    int index = cause == null ? -1 : KINDS.indexOf(cause.kind());
    return index < 0 ? Http2Error.CONNECT_ERROR.code() : FIRST + index;
  }

  static @Nullable RelayCause cause(long code) {
    return code < FIRST || code >= FIRST + KINDS.size()
        ? null
        : new RelayCause(KINDS.get((int) (code - FIRST)), "", "seen at the tunnel's other end");
  }
}
