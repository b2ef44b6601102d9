package dev.inspect.capture.linux;

import static dev.inspect.capture.Wire.i64;
import static dev.inspect.capture.Wire.u32;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.List;

/** A socket's protocol and ends. An IPv4 address is mapped into IPv6, and "any" is 0. */
record SocketId(boolean tcp, End local, End remote) {
  static final int TCP = 6;
  static final int UDP = 17;

  record End(long high, long low, int port) {
    static final End ANY = new End(0, 0, 0);
    private static final long MAPPED = 0xffffL << 32;

    static End of(byte[] data, int at, int length, int port) {
      return length == 4
          ? new End(0, MAPPED | u32(data, at), port)
          : new End(i64(data, at), i64(data, at + 8), port);
    }

    static End of(InetSocketAddress end) {
      byte[] address = end.getAddress().getAddress();
      return of(address, 0, address.length, end.getPort());
    }

    InetSocketAddress toAddress() {
      byte[] address = ByteBuffer.allocate(16).putLong(high).putLong(low).array();
      try {
        // Java turns a mapped address into IPv4's.
        return new InetSocketAddress(InetAddress.getByAddress(address), port);
      } catch (UnknownHostException e) {
        throw new IllegalStateException("16 bytes are an address", e);
      }
    }

    /** What a socket may be bound to and get this end's packets, from the narrowest. */
    List<End> bindings() {
      End any = new End(0, 0, port);
      return isIpv4() ? List.of(this, new End(0, MAPPED, port), any) : List.of(this, any);
    }

    End withoutPort() {
      return new End(high, low, 0);
    }

    boolean isMulticast() {
      return isIpv4() ? (int) low >>> 28 == 0xe : high >>> 56 == 0xff;
    }

    boolean isIpv4() {
      return high == 0 && low >>> 32 == 0xffff;
    }
  }
}
