package dev.inspect.capture.linux;

import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import dev.inspect.capture.CaptureException;
import java.io.Closeable;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * UDP ports held on every local address, to send from. Holding a port keeps the kernel from
 * answering "port unreachable"; sending through it leaves routing, checksums and fragmenting to the
 * kernel, and needs no privilege once it is open. Nothing is ever read from these sockets.
 */
public final class HeldPorts implements Closeable {
  private static final int DATAGRAM = 2;
  private static final int DONT_WAIT = 0x40;
  private static final int SEND_BUFFER = 7;
  private static final int RECEIVE_BUFFER = 8;
  private static final int IP = 0;
  private static final int IP_PKTINFO = 8;
  private static final int IPV6 = 41;
  private static final int IPV6_ONLY = 26;
  private static final int IPV6_PKTINFO = 50;

  // One block of native memory holds a msghdr and all that it points to.
  private static final int WORD = Native.POINTER_SIZE;
  private static final int VECTOR = 64;
  private static final int ADDRESS = 96;
  private static final int CONTROL = 128;
  private static final int CONTROL_DATA = CONTROL + WORD + 8;
  private static final int PAYLOAD = 192;

  private final Memory memory = new Memory(PAYLOAD + 65_536);
  private final ByteBuffer block =
      memory.getByteBuffer(0, memory.size()).order(ByteOrder.nativeOrder());

  /** For each port, its IPv4 socket and then its IPv6 one; 0 where there is none. */
  private final int[] sockets = new int[2 * 65_536];

  private HeldPorts() {
    memory.clear();
    long base = Pointer.nativeValue(memory);
    putWord(0, base + ADDRESS);
    putWord(2 * WORD, base + VECTOR);
    putWord(3 * WORD, 1);
    putWord(4 * WORD, base + CONTROL);
    putWord(VECTOR, base + PAYLOAD);
  }

  /** Holds ports for IP version 4 or 6, or with 0 for both. */
  public static HeldPorts hold(int[] ports, int ipVersion) throws CaptureException {
    HeldPorts held = new HeldPorts();
    try {
      for (int port : ports) {
        if (ipVersion != 6) {
          held.bind(port, false);
        }
        if (ipVersion != 4) {
          held.bind(port, true);
        }
      }
      return held;
    } catch (CaptureException e) {
      held.close();
      throw e;
    }
  }

  private void bind(int port, boolean six) throws CaptureException {
    int socket = Libc.socket(six ? Libc.AF_INET6 : Libc.AF_INET, DATAGRAM | Libc.CLOEXEC, 0);
    if (socket < 0 && six && Libc.errno() == Libc.EAFNOSUPPORT) {
      return;
    }
    if (socket >= 0) {
      sockets[slot(port, six)] = socket;
      option(socket, Libc.SOL_SOCKET, RECEIVE_BUFFER, 0);
      option(socket, Libc.SOL_SOCKET, SEND_BUFFER, 4 << 20);
      if (six) {
        option(socket, IPV6, IPV6_ONLY, 1);
      }
      int length = putAddress(new byte[16], 0, six, port, 0);
      if (Libc.bind(socket, memory.share(ADDRESS), length) == 0) {
        return;
      }
    }
    throw new CaptureException(
        switch (Libc.errno()) {
          case Libc.EADDRINUSE ->
              "another program owns UDP port "
                  + port
                  + ", so it is the one to answer: stop it"
                  + " (ss -ulpn names it), or leave out --echo";
          case Libc.EACCES ->
              "no permission to hold UDP port " + port + ": use sudo, or a port above 1023";
          default -> "cannot hold UDP port " + port + " (" + Libc.error() + "): name fewer ports";
        });
  }

  private static int slot(int port, boolean six) {
    return 2 * port + (six ? 1 : 0);
  }

  private void option(int socket, int level, int name, int value) {
    block.putInt(PAYLOAD, value);
    Libc.setsockopt(socket, level, name, memory.share(PAYLOAD), Integer.BYTES);
  }

  /** Sets the payload of the next {@link #send}. */
  public void payload(byte[] data, int at, int length) {
    block.put(PAYLOAD, data, at, length);
    putWord(VECTOR + WORD, length);
  }

  /**
   * Sends the payload from a held port, without waiting. Returns whether the kernel took it.
   *
   * @param addresses holds this host's address at {@code from}, and the peer's at {@code to}
   * @param scope the index of the interface to use for link-local IPv6, or 0
   */
  public boolean send(
      byte[] addresses, boolean six, int from, int fromPort, int to, int toPort, int scope) {
    block.putInt(WORD, putAddress(addresses, to, six, toPort, scope));
    int control = CONTROL_DATA - CONTROL + (six ? 20 : 12);
    putWord(5 * WORD, control);
    putWord(CONTROL, control);
    block
        .putInt(CONTROL + WORD, six ? IPV6 : IP)
        .putInt(CONTROL + WORD + 4, six ? IPV6_PKTINFO : IP_PKTINFO);
    if (six) {
      block.put(CONTROL_DATA, addresses, from, 16).putInt(CONTROL_DATA + 16, scope);
    } else {
      block.putInt(CONTROL_DATA, 0).put(CONTROL_DATA + 4, addresses, from, 4);
    }
    int socket = sockets[slot(fromPort, six)];
    return socket != 0 && Libc.sendmsg(socket, memory, DONT_WAIT) >= 0;
  }

  /** Writes a sockaddr_in or sockaddr_in6, and returns its length. */
  private int putAddress(byte[] data, int at, boolean six, int port, int scope) {
    block.putShort(ADDRESS, (short) (six ? Libc.AF_INET6 : Libc.AF_INET));
    block.put(ADDRESS + 2, (byte) (port >> 8)).put(ADDRESS + 3, (byte) port);
    if (six) {
      block.putInt(ADDRESS + 4, 0).put(ADDRESS + 8, data, at, 16).putInt(ADDRESS + 24, scope);
      return 28;
    }
    block.put(ADDRESS + 4, data, at, 4);
    return 16;
  }

  private void putWord(int at, long value) {
    if (WORD == Long.BYTES) {
      block.putLong(at, value);
    } else {
      block.putInt(at, (int) value);
    }
  }

  @Override
  public void close() {
    for (int i = 0; i < sockets.length; i++) {
      if (sockets[i] != 0) {
        Libc.close(sockets[i]);
        sockets[i] = 0;
      }
    }
  }
}
