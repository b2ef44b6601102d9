package dev.inspect.relay.net;

import io.netty.channel.unix.Errors;
import java.io.FileNotFoundException;
import java.net.NoRouteToHostException;
import java.util.Locale;

/** The errors of Linux that change what a relay does or says. */
public enum Errno {
  NOT_PERMITTED(1),
  AGAIN(11),
  ACCESS(13),
  OUT_OF_FILES(24),
  BROKEN_PIPE(32),
  TOO_LONG(90),
  ADDRESS_IN_USE(98),
  NETWORK_UNREACHABLE(101),
  RESET(104),
  TIMED_OUT(110),
  REFUSED(111),
  HOST_UNREACHABLE(113);

  final int number;

  Errno(int number) {
    this.number = number;
  }

  /** Netty keeps the number only in some exceptions, but always ends with the system's text. */
  public boolean is(Throwable e) {
    return reason(e).equals(reason(Errors.newIOException("", -number)));
  }

  /** The system's words for a failure, without the name of the call. */
  public static String reason(Throwable e) {
    if (e instanceof FileNotFoundException) {
      return "no such file or folder";
    }
    String text = e.getMessage();
    if (text == null) {
      return e instanceof NoRouteToHostException ? "no route to host" : "connection closed";
    }
    return text.substring(text.lastIndexOf(": ") + 1).strip().toLowerCase(Locale.ROOT);
  }
}
