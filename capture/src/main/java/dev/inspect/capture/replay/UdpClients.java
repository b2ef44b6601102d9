package dev.inspect.capture.replay;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.Closeables;
import dev.inspect.capture.Frame;
import dev.inspect.capture.FrameSource;
import dev.inspect.capture.IpPackets;
import dev.inspect.capture.Link;
import dev.inspect.capture.Summary;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.PortUnreachableException;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.time.Duration;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/**
 * Stands in for the clients of a recording, with one port each. One thread sends; another reads the
 * replies from this as a source.
 */
public final class UdpClients implements FrameSource {
  /** Beyond this many, the socket that has been quiet longest is closed. */
  public static final int MAX_SOCKETS = 4096;

  private static final Link LINK = new Link(Link.RAW, null);

  private final InetSocketAddress server;
  private final Selector selector;
  private final Map<Object, ClientPort> sockets = new LinkedHashMap<>(16, 0.75f, true);
  private final ByteBuffer reply = ByteBuffer.allocate(65_536);
  private final AtomicLong refusals = new AtomicLong();
  private long sent;
  private long failed;
  private long closed;
  private String reason = "";
  private volatile long deadline;
  private volatile boolean ending;

  public UdpClients(InetSocketAddress server) throws IOException {
    this.server = server;
    selector = Selector.open();
  }

  /** Sends a datagram from the socket of {@code client}, which is any key with equals. */
  public void send(Object client, ByteBuffer payload) throws IOException {
    DatagramChannel socket = port(client).connected();
    while (true) {
      try {
        if (socket.write(payload) > 0 || !payload.hasRemaining()) {
          sent++;
          return;
        }
        LockSupport.parkNanos(100_000);
      } catch (PortUnreachableException e) {
        // The error is about an earlier datagram, and this one is still to send.
        refusals.incrementAndGet();
      } catch (SocketException e) {
        failed++;
        reason = String.valueOf(e.getMessage());
        return;
      }
    }
  }

  private ClientPort port(Object client) throws IOException {
    ClientPort port = sockets.get(client);
    if (port != null) {
      return port;
    }
    if (sockets.size() == MAX_SOCKETS) {
      Iterator<ClientPort> oldest = sockets.values().iterator();
      oldest.next().close();
      oldest.remove();
      closed++;
    }
    try {
      port = ClientPort.open(server, selector);
      sockets.put(client, port);
    } catch (IOException e) {
      throw new CaptureException(
          "cannot send to "
              + server.getHostString()
              + " ("
              + e.getMessage()
              + "): check the address and the route",
          e);
    }
    selector.wakeup();
    return port;
  }

  @Override
  public boolean next(Frame frame, Idle idle) throws IOException {
    while (true) {
      for (Iterator<SelectionKey> keys = selector.selectedKeys().iterator();
          keys.hasNext();
          keys.remove()) {
        if (receive((DatagramChannel) keys.next().channel(), frame)) {
          return true;
        }
      }
      if (ending && System.nanoTime() - deadline > 0) {
        return false;
      }
      idle.run();
      selector.select(IDLE_MILLIS);
    }
  }

  private boolean receive(DatagramChannel socket, Frame frame) throws IOException {
    try {
      InetSocketAddress sender = (InetSocketAddress) socket.receive(reply.clear());
      if (sender == null) {
        return false;
      }
      byte[] packet =
          IpPackets.udp(sender, (InetSocketAddress) socket.getLocalAddress(), reply.flip());

      frame.set(LINK, Frame.now(), packet, 0, packet.length, packet.length);
      return true;
    } catch (SocketException e) {
      refusals.incrementAndGet();
      return false;
    } catch (ClosedChannelException e) {
      return false;
    }
  }

  /** Ends the replies after a last wait for those still on their way. */
  public synchronized void stopAfter(Duration wait) {
    long at = System.nanoTime() + wait.toNanos();
    if (!ending || at - deadline < 0) {
      deadline = at;
      ending = true;
    }
  }

  @Override
  public void stop() {
    stopAfter(Duration.ZERO);
  }

  public long sent() {
    return sent;
  }

  /** Fails if the system would not send some datagram. */
  public void check() throws CaptureException {
    if (failed > 0) {
      throw new CaptureException(
          failed
              + " of the datagrams could not be sent ("
              + reason
              + "): check the address and the route");
    }
  }

  @Override
  public void summarize(Summary summary) {
    summary.always(sent, "datagram(s) sent");
    summary.count(refusals.get(), "refused as unreachable (is the server listening?)");
    summary.count(closed, "socket(s) closed at the limit");
  }

  @Override
  public void close() throws IOException {
    try (selector) {
      Closeables.closeAll(sockets.values());
    }
  }
}
