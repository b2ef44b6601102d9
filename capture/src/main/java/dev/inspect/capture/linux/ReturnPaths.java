package dev.inspect.capture.linux;

import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * A client takes replies only from the address that it sent to, but a socket on all addresses sends
 * from the one that the route prefers. So each reply carries the packet info (ip(7), RFC 3542) that
 * its request came with, for which Java has no call. On a 64-bit machine a path is:
 *
 * <pre>
 * | msghdr | iovec | the client's sockaddr | cmsghdr | in_pktinfo or in6_pktinfo |
 * </pre>
 */
public final class ReturnPaths {
  private static final int NAME_POINTER = 0;
  private static final int NAME_LENGTH = 8;
  private static final int IOVEC_POINTER = 16;
  private static final int IOVEC_COUNT = 24;
  private static final int CONTROL_POINTER = 32;
  private static final int CONTROL_LENGTH = 40;
  private static final int IOVEC = 56;
  private static final int NAME = 72;
  private static final int CONTROL = 104;
  private static final int INFO = CONTROL + 16;
  private static final int SIZE = 144;

  private static final int SOL_IP = 0;
  private static final int IP_PKTINFO = 8;
  private static final int SOL_IPV6 = 41;
  private static final int IPV6_RECVPKTINFO = 49;
  private static final int MSG_PEEK = 2;

  static {
    Native.register(ReturnPaths.class, "c");
  }

  private final int socket;
  private final boolean six;
  private final Memory message = new Memory(SIZE);

  public ReturnPaths(int socket, boolean six) throws IOException {
    this.socket = socket;
    this.six = six;
    message.setInt(0, 1);
    if (Libc.setsockopt(
            socket,
            six ? SOL_IPV6 : SOL_IP,
            six ? IPV6_RECVPKTINFO : IP_PKTINFO,
            message,
            Integer.BYTES)
        < 0) {
      throw new IOException(Libc.error());
    }
  }

  /** Looks at the next datagram without taking it. Returns false if there is none. */
  public boolean peek() {
    message.clear();
    message.setPointer(NAME_POINTER, message.share(NAME));
    message.setInt(NAME_LENGTH, CONTROL - NAME);
    message.setPointer(CONTROL_POINTER, message.share(CONTROL));
    message.setLong(CONTROL_LENGTH, SIZE - CONTROL);
    return recvmsg(socket, message, MSG_PEEK) >= 0;
  }

  /** The way back to the sender of the datagram that was last looked at. */
  public byte[] path() {
    // With no interface named, the route chooses one as usual.
    message.setInt(six ? INFO + 16 : INFO, 0);
    return message.getByteArray(0, SIZE);
  }

  /** Sends a direct buffer from its start. It fails if the request was sent to a group. */
  public boolean send(byte[] path, ByteBuffer payload) {
    message.write(0, path, 0, SIZE);
    message.setPointer(IOVEC_POINTER, message.share(IOVEC));
    message.setLong(IOVEC_COUNT, 1);
    message.setPointer(IOVEC, Native.getDirectBufferPointer(payload));
    message.setLong(IOVEC + Long.BYTES, payload.limit());
    return sendmsg(socket, message, 0) >= 0;
  }

  private static native long recvmsg(int socket, Pointer message, int flags);

  private static native long sendmsg(int socket, Pointer message, int flags);
}
