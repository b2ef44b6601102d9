package dev.inspect.capture.linux;

import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * The argument of sendmsg(2) and recvmsg(2) for one datagram, with the packet info (ip(7), RFC
 * 3542) that names this host's address. One block of native memory holds all but the payload:
 *
 * <pre>
 * | msghdr | iovec | the peer's sockaddr | cmsghdr | in_pktinfo or in6_pktinfo |
 * </pre>
 */
final class Msghdr {
  static final int SOL_IP = 0;
  static final int SOL_IPV6 = 41;
  static final int IP_PKTINFO = 8;
  private static final int IPV6_PKTINFO = 50;

  private static final int WORD = Native.POINTER_SIZE;
  private static final int NAME_POINTER = 0;
  private static final int NAME_LENGTH = WORD;
  private static final int IOVEC_POINTER = 2 * WORD;
  private static final int IOVEC_COUNT = 3 * WORD;
  private static final int CONTROL_POINTER = 4 * WORD;
  private static final int CONTROL_LENGTH = 5 * WORD;
  private static final int IOVEC = 56;
  private static final int NAME = 72;
  private static final int CONTROL = 104;
  private static final int INFO = CONTROL + WORD + 8;
  private static final int SIZE = 144;

  private final Memory memory = new Memory(SIZE);
  private final ByteBuffer block = memory.getByteBuffer(0, SIZE).order(ByteOrder.nativeOrder());

  Msghdr() {
    clear();
  }

  /** Leaves room for recvmsg to fill in the peer and the packet info, and none for a payload. */
  void clear() {
    long base = Pointer.nativeValue(memory);
    memory.clear();
    putWord(NAME_POINTER, base + NAME);
    block.putInt(NAME_LENGTH, CONTROL - NAME);
    putWord(IOVEC_POINTER, base + IOVEC);
    putWord(IOVEC_COUNT, 1);
    putWord(CONTROL_POINTER, base + CONTROL);
    putWord(CONTROL_LENGTH, SIZE - CONTROL);
  }

  Pointer pointer() {
    return memory;
  }

  void setPayload(Pointer start, int length) {
    putWord(IOVEC, Pointer.nativeValue(start));
    putWord(IOVEC + WORD, length);
  }

  /** Writes a sockaddr_in or sockaddr_in6 at {@link #peer}, and returns its length. */
  int setPeer(byte[] data, int at, boolean six, int port, int scope) {
    block.putShort(NAME, (short) (six ? Libc.AF_INET6 : Libc.AF_INET));
    block.put(NAME + 2, (byte) (port >> 8)).put(NAME + 3, (byte) port);
    if (six) {
      block.putInt(NAME + 4, 0).put(NAME + 8, data, at, 16).putInt(NAME + 24, scope);
    } else {
      block.put(NAME + 4, data, at, 4);
    }
    int length = six ? 28 : 16;
    block.putInt(NAME_LENGTH, length);
    return length;
  }

  int peerPort() {
    return ((block.get(NAME + 2) & 0xff) << 8) | (block.get(NAME + 3) & 0xff);
  }

  Pointer peer() {
    return memory.share(NAME);
  }

  /** Names the address to send from. */
  void setSource(byte[] data, int at, boolean six) {
    int length = INFO - CONTROL + (six ? 20 : 12);
    putWord(CONTROL_LENGTH, length);
    putWord(CONTROL, length);
    block.putInt(CONTROL + WORD, six ? SOL_IPV6 : SOL_IP);
    block.putInt(CONTROL + WORD + 4, six ? IPV6_PKTINFO : IP_PKTINFO);
    block.put(six ? INFO : INFO + 4, data, at, six ? 16 : 4);
  }

  /** Names the interface to send by. With 0, the route chooses one as usual. */
  void setInterface(boolean six, int index) {
    block.putInt(six ? INFO + 16 : INFO, index);
  }

  /** A copy for {@link #restore}. It holds pointers, so it fits only this object. */
  byte[] save() {
    return memory.getByteArray(0, SIZE);
  }

  void restore(byte[] saved) {
    block.put(0, saved);
  }

  private void putWord(int at, long value) {
    if (WORD == Long.BYTES) {
      block.putLong(at, value);
    } else {
      block.putInt(at, (int) value);
    }
  }
}
