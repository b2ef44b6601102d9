package dev.inspect.capture.linux;

import static dev.inspect.capture.Wire.u16;

import com.sun.jna.Memory;
import com.sun.jna.NativeLong;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/**
 * Lists the sockets of the calling thread's network namespace, by sock_diag(7). It takes no
 * privilege. Each answer is a netlink header of 16 bytes, this, and attributes:
 *
 * <pre>
 * | family 1 | state 1 | 2 | ports 4 | addresses 32 | interface 4 | cookie 8 | 4 | queues 8 | uid 4 | inode 4 |
 * </pre>
 */
final class SockDiag {
  private static final int AF_NETLINK = 16;
  private static final int DATAGRAM = 2;
  private static final int NETLINK_SOCK_DIAG = 4;
  private static final short BY_FAMILY = 20;
  private static final short DUMP_REQUEST = 0x301;
  private static final int DONE = 3;
  private static final int HEADER = 16;
  private static final int REQUEST = 56;
  private static final int ANSWER = 72;
  private static final int MEMORY = 7;
  private static final int IPV6_ONLY = 11;
  private static final int TIME_WAIT = 6;
  private static final int BUFFER_BYTES = 32_768;

  /** Which sockets to list: those in any of the {@code states}, a bit each; a port of 0 is any. */
  record Request(boolean tcp, int states, int localPort, int remotePort) {
    private static final int LIVE = 0xfff & ~(1 << TIME_WAIT);
    static final Request UDP = new Request(false, LIVE, 0, 0);
    static final Request TCP = new Request(true, LIVE, 0, 0);
    static final Request LISTENERS = new Request(true, 1 << KernelSocket.LISTEN, 0, 0);

    static Request connections(int localPort, int remotePort) {
      return new Request(true, LIVE, localPort, remotePort);
    }

    boolean matches(KernelSocket socket) {
      return (states >> socket.state() & 1) != 0
          && (localPort == 0 || localPort == socket.id().local().port())
          && (remotePort == 0 || remotePort == socket.id().remote().port());
    }
  }

  private SockDiag() {}

  /** Returns up to {@code limit} sockets. Where the kernel lacks sock_diag, they are /proc's. */
  static List<KernelSocket> list(Request request, int limit) {
    List<KernelSocket> sockets = new ArrayList<>();
    for (int family : new int[] {Libc.AF_INET, Libc.AF_INET6}) {
      int before = sockets.size();
      if (!dump(request, family, limit, sockets)) {
        sockets.subList(before, sockets.size()).clear();
        ProcFiles.sockets(request, family == Libc.AF_INET6, limit, sockets);
      }
    }
    return sockets;
  }

  private static boolean dump(Request request, int family, int limit, List<KernelSocket> sockets) {
    int socket = Libc.socket(AF_NETLINK, DATAGRAM | Libc.CLOEXEC, NETLINK_SOCK_DIAG);
    if (socket < 0) {
      return false;
    }
    try (Memory buffer = new Memory(BUFFER_BYTES)) {
      byte[] message = message(request, family);
      buffer.write(0, message, 0, message.length);
      if (Libc.write(socket, buffer, new NativeLong(message.length)) < 0) {
        return false;
      }
      while (sockets.size() < limit) {
        int length = Libc.read(socket, buffer, new NativeLong(BUFFER_BYTES));
        if (length <= 0) {
          return false;
        }
        ByteBuffer answers =
            ByteBuffer.wrap(buffer.getByteArray(0, length)).order(ByteOrder.nativeOrder());
        for (int at = 0; at < length && sockets.size() < limit; at += padded(answers.getInt(at))) {
          int type = answers.getShort(at + 4);
          if (type != BY_FAMILY) {
            return type == DONE && answers.getInt(at + HEADER) == 0;
          }
          sockets.add(read(request.tcp, answers, at + HEADER, at + answers.getInt(at)));
        }
      }
      return true;
    } finally {
      Libc.close(socket);
    }
  }

  /**
   * After the header: {@code | family 1 | protocol 1 | extras 1 | 1 | states 4 | ports 4 | ...}.
   */
  private static byte[] message(Request request, int family) {
    ByteBuffer message = ByteBuffer.allocate(HEADER + REQUEST).order(ByteOrder.nativeOrder());
    message.putInt(HEADER + REQUEST).putShort(BY_FAMILY).putShort(DUMP_REQUEST).putLong(0);
    message.put((byte) family).put((byte) (request.tcp ? SocketId.TCP : SocketId.UDP));
    message.put((byte) (1 << (MEMORY - 1))).put((byte) 0).putInt(request.states);
    message.order(ByteOrder.BIG_ENDIAN);
    return message.putShort((short) request.localPort).putShort((short) request.remotePort).array();
  }

  private static KernelSocket read(boolean tcp, ByteBuffer answer, int at, int end) {
    byte[] bytes = new byte[ANSWER];
    answer.get(at, bytes);
    int size = bytes[0] == Libc.AF_INET ? 4 : 16;
    boolean ipv6Only = false;
    long buffer = KernelSocket.UNKNOWN;
    long drops = 0;
    // | length 2 | type 2 | value, padded to 4 |
    for (int item = at + ANSWER; item < end; item += padded(answer.getShort(item))) {
      ipv6Only |= answer.getShort(item + 2) == IPV6_ONLY && answer.get(item + 4) != 0;
      // Of its nine words, the second is the receive buffer's size and the last is the drops.
      if (answer.getShort(item + 2) == MEMORY && answer.getShort(item) >= 4 + 36) {
        buffer = unsigned(answer, item + 4 + 4);
        drops = unsigned(answer, item + 4 + 32);
      }
    }
    return new KernelSocket(
        new SocketId(
            tcp,
            SocketId.End.of(bytes, 8, size, u16(bytes, 4)),
            SocketId.End.of(bytes, 24, size, u16(bytes, 6))),
        bytes[1],
        unsigned(answer, at + 68),
        unsigned(answer, at + 48) << 32 | unsigned(answer, at + 44),
        ipv6Only,
        unsigned(answer, at + 64),
        unsigned(answer, at + 56),
        bytes[1] == KernelSocket.LISTEN ? unsigned(answer, at + 60) : buffer,
        drops);
  }

  private static long unsigned(ByteBuffer answer, int at) {
    return Integer.toUnsignedLong(answer.getInt(at));
  }

  private static int padded(int length) {
    return (length + 3) & -4;
  }
}
