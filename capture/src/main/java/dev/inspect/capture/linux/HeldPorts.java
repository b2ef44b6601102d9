package dev.inspect.capture.linux;

import com.sun.jna.Memory;
import dev.inspect.capture.CaptureException;
import java.io.Closeable;
import java.nio.ByteBuffer;

/**
 * UDP ports held on every local address, to send from. Holding a port keeps the kernel from
 * answering "port unreachable"; sending through it leaves routing, checksums and fragmenting to the
 * kernel, and needs no privilege once it is open. They are read only to learn how a captured
 * payload was divided into datagrams.
 */
public final class HeldPorts implements Closeable {
  private static final int DATAGRAM = 2;
  private static final int DONT_WAIT = 0x40;
  private static final int SEND_BUFFER = 7;
  private static final int RECEIVE_BUFFER = 8;
  private static final int IPV6_ONLY = 26;

  /** How long a datagram may take from the capture to its socket. */
  private static final int PATIENCE_MILLIS = 10;

  /** After one that never came, as behind a firewall, none is waited for so long. */
  private static final long RESPITE_NANOS = 1_000_000_000;

  private final Arrivals arrivals = new Arrivals();
  private long waitAgainAt = System.nanoTime();
  private final Msghdr incoming = new Msghdr();
  private final Msghdr message = new Msghdr();
  private final Memory payload = new Memory(65_536);
  private final ByteBuffer payloadBytes = payload.getByteBuffer(0, payload.size());

  /** For each port, its IPv4 socket and then its IPv6 one; 0 where there is none. */
  private final int[] sockets = new int[2 * 65_536];

  private HeldPorts() {}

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
      option(socket, Libc.SOL_SOCKET, RECEIVE_BUFFER, 1 << 20);
      option(socket, Libc.SOL_SOCKET, SEND_BUFFER, 4 << 20);
      if (six) {
        option(socket, Msghdr.SOL_IPV6, IPV6_ONLY, 1);
      }
      int length = message.setPeer(new byte[16], 0, six, port, 0);
      if (Libc.bind(socket, message.peer(), length) == 0) {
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
    payload.setInt(0, value);
    Libc.setsockopt(socket, level, name, payload, Integer.BYTES);
  }

  /** Empties a port's socket, and keeps a note of each datagram for {@link #datagramSize}. */
  public void receive(boolean six, int port) {
    int socket = sockets[slot(port, six)];
    for (int i = 0; socket != 0 && i < Arrivals.MAX_DATAGRAMS; i++) {
      incoming.clear();
      incoming.setPayload(payload, payloadBytes.capacity());
      int length = Libc.recvmsg(socket, incoming.pointer(), DONT_WAIT);
      if (length < 0) {
        return;
      }
      arrivals.add(sender(six, port, incoming.peerPort()), payloadBytes.slice(0, length));
    }
  }

  /**
   * The size of the datagrams that a captured payload was received as; the last may be shorter. It
   * is the payload's own if the socket did not get them.
   *
   * @param wait whether to allow a moment for them to come
   */
  public int datagramSize(boolean six, int port, int peerPort, ByteBuffer captured, boolean wait) {
    int socket = sockets[slot(port, six)];
    long sender = sender(six, port, peerPort);
    long start = System.nanoTime();
    int size = arrivals.take(sender, captured);
    while (size < 0 && wait && socket != 0 && start - waitAgainAt >= 0) {
      if (System.nanoTime() - start > PATIENCE_MILLIS * 1_000_000L) {
        waitAgainAt = start + RESPITE_NANOS;
      } else {
        Poll.reading(socket).await(PATIENCE_MILLIS);
      }
      receive(six, port);
      size = arrivals.take(sender, captured);
    }
    return size < 0 ? captured.remaining() : size;
  }

  private static long sender(boolean six, int port, int peerPort) {
    return ((long) slot(port, six) << 16) | peerPort;
  }

  /** Sets the payload of the next {@link #send}. */
  public void payload(byte[] data, int at, int length) {
    payloadBytes.put(0, data, at, length);
    message.setPayload(payload, length);
  }

  /**
   * Sends the payload from a held port, without waiting. Returns whether the kernel took it.
   *
   * @param addresses holds this host's address at {@code from}, and the peer's at {@code to}
   * @param scope the index of the interface to use for link-local IPv6, or 0
   */
  public boolean send(
      byte[] addresses, boolean six, int from, int fromPort, int to, int toPort, int scope) {
    message.setPeer(addresses, to, six, toPort, scope);
    message.setSource(addresses, from, six);
    message.setInterface(six, six ? scope : 0);
    int socket = sockets[slot(fromPort, six)];
    return socket != 0 && Libc.sendmsg(socket, message.pointer(), DONT_WAIT) >= 0;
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
