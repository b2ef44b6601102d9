package dev.inspect.capture.linux;

import com.sun.jna.Memory;
import com.sun.jna.Native;
import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * A client takes replies only from the address that it sent to, but a socket on all addresses sends
 * from the one that the route prefers. So each reply carries the packet info (ip(7), RFC 3542) that
 * its request came with, for which Java has no call.
 */
public final class ReturnPaths {
  private static final int IPV6_RECVPKTINFO = 49;
  private static final int MSG_PEEK = 2;

  private final int socket;
  private final boolean six;
  private final Msghdr message = new Msghdr();

  public ReturnPaths(int socket, boolean six) throws IOException {
    this.socket = socket;
    this.six = six;
    int level = six ? Msghdr.SOL_IPV6 : Msghdr.SOL_IP;
    int option = six ? IPV6_RECVPKTINFO : Msghdr.IP_PKTINFO;
    try (Memory on = new Memory(Integer.BYTES)) {
      on.setInt(0, 1);
      if (Libc.setsockopt(socket, level, option, on, Integer.BYTES) < 0) {
        throw new IOException(Libc.error());
      }
    }
  }

  /** Looks at the next datagram without taking it. Returns false if there is none. */
  public boolean peek() {
    message.clear();
    return Libc.recvmsg(socket, message.pointer(), MSG_PEEK) >= 0;
  }

  /** The way back to the sender of the datagram that was last looked at. */
  public byte[] path() {
    message.setInterface(six, 0);
    return message.save();
  }

  /** Sends a direct buffer from its start. It fails if the request was sent to a group. */
  public boolean send(byte[] path, ByteBuffer payload) {
    message.restore(path);
    message.setPayload(Native.getDirectBufferPointer(payload), payload.limit());
    return Libc.sendmsg(socket, message.pointer(), 0) >= 0;
  }
}
