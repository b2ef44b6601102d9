package dev.inspect.capture.linux;

import static dev.inspect.capture.Wire.i64;
import static dev.inspect.capture.Wire.u32;

/** A socket's protocol and ends. An IPv4 address is mapped into IPv6, and "any" is 0. */
record SocketId(boolean tcp, End local, End remote) {
  record End(long high, long low, int port) {
    static final End ANY = new End(0, 0, 0);
    private static final long MAPPED = 0xffffL << 32;

    static End of(byte[] data, int at, int length, int port) {
      return length == 4
          ? new End(0, MAPPED | u32(data, at), port)
          : new End(i64(data, at), i64(data, at + 8), port);
    }

    /** The same port on every address of this family, as a socket that is bound to none has it. */
    End wildcard(boolean dualStack) {
      return new End(0, isIpv4() && !dualStack ? MAPPED : 0, port);
    }

    End withoutPort() {
      return new End(high, low, 0);
    }

    boolean isIpv4() {
      return high == 0 && low >>> 32 == 0xffff;
    }
  }
}
