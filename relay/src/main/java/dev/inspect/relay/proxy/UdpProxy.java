package dev.inspect.relay.proxy;

import dev.inspect.capture.Address;
import dev.inspect.capture.CaptureException;
import dev.inspect.capture.linux.ReturnPaths;
import dev.inspect.relay.Failures;
import dev.inspect.relay.Relay;
import dev.inspect.relay.RelayCounter;
import dev.inspect.relay.Service;
import dev.inspect.relay.net.Errno;
import dev.inspect.relay.net.Sockets;
import io.netty.channel.unix.Socket;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Relays UDP, with a {@link UdpSession} for each client. */
public final class UdpProxy implements Service {
  private static final int RECEIVE_BUFFER = 4 << 20;

  /** How much may wait for the target's address. Each datagram is charged some overhead too. */
  private static final int MAX_HELD = 1 << 20;

  private static final int OVERHEAD = 256;

  private record Held(InetSocketAddress client, ByteBuffer payload, BooleanSupplier wayBack) {}

  private final Relay relay;
  private final Socket listener;
  private final Address target;
  private final ByteBuffer buffer = ByteBuffer.allocateDirect(65_536);

  private final @Nullable ReturnPaths paths;
  private @Nullable DatagramReader port;

  /** By client, the one that has been silent longest first. */
  private final Map<InetSocketAddress, UdpSession> sessions = new LinkedHashMap<>(16, 0.75f, true);

  /** The datagrams of new clients, while the target's name is looked up for them. */
  private final List<Held> held = new ArrayList<>();

  private int heldBytes;

  private UdpProxy(Relay relay, Socket listener, InetAddress host, Address target)
      throws IOException {
    this.relay = relay;
    this.listener = listener;
    this.target = target;
    paths =
        host.isAnyLocalAddress()
            ? new ReturnPaths(listener.intValue(), host instanceof Inet6Address)
            : null;
  }

  /** Binds now, and returns the address that it got. */
  public static SocketAddress open(Relay relay, Address listen, Address target)
      throws CaptureException {
    InetSocketAddress from = listen.resolve();
    Socket socket = null;
    try {
      socket = Sockets.datagram(from);
      socket.setReceiveBufferSize(RECEIVE_BUFFER);
      UdpProxy proxy = new UdpProxy(relay, socket, from.getAddress(), target);
      socket.bind(from);
      relay.add(proxy);
      return socket.localAddress();
    } catch (IOException e) {
      if (socket != null) {
        Sockets.close(socket);
      }
      throw Sockets.cannotListen(listen, e);
    }
  }

  @Override
  public void start() throws IOException {
    port =
        new DatagramReader(
            relay,
            listener,
            buffer,
            paths == null ? () -> true : paths::peek,
            this::receive,
            e -> {});
  }

  private void receive(InetSocketAddress client) {
    UdpSession session = sessions.get(client);
    if (session != null) {
      session.forward(wayBack(client));
    } else if (heldBytes >= MAX_HELD) {
      relay.count(RelayCounter.DATAGRAMS_LOST);
    } else {
      ByteBuffer copy = ByteBuffer.allocate(buffer.limit()).put(buffer).flip();
      held.add(new Held(client, copy, wayBack(client)));
      heldBytes += copy.limit() + OVERHEAD;
      if (held.size() == 1) {
        relay.resolver().resolve(target.host(), this::release);
      }
    }
  }

  private void release(List<InetAddress> found) {
    for (Held datagram : held) {
      buffer.clear().put(datagram.payload()).flip();
      forward(datagram, found);
    }
    held.clear();
    heldBytes = 0;
  }

  private void forward(Held datagram, List<InetAddress> found) {
    InetSocketAddress client = datagram.client();
    String name = new Address(Address.Scheme.UDP, target.host(), target.port()).toString();
    if (found.isEmpty()) {
      relay.count(RelayCounter.DATAGRAMS_LOST);
      UdpSession.recordUnsent(
          relay, client, listener.localAddress(), buffer, Failures.unresolved(name));
      return;
    }
    InetSocketAddress to = new InetSocketAddress(found.get(0), target.port());
    try {
      UdpSession session = sessions.get(client);
      (session != null ? session : admit(client, to, name)).forward(datagram.wayBack());
    } catch (IOException e) {
      relay.count(RelayCounter.DATAGRAMS_LOST);
      UdpSession.recordUnsent(relay, client, to, buffer, Failures.of(e, name));
      if (Errno.OUT_OF_FILES.is(e)) {
        evict();
      }
    }
  }

  private UdpSession admit(InetSocketAddress client, InetSocketAddress to, String name)
      throws IOException {
    if (sessions.size() >= relay.limits().connections()) {
      evict();
    }
    UdpSession session =
        new UdpSession(relay, client, to, name, buffer, () -> sessions.remove(client));
    sessions.put(client, session);
    relay.count(RelayCounter.SESSIONS);
    return session;
  }

  private void evict() {
    if (!sessions.isEmpty()) {
      relay.count(RelayCounter.EVICTED);
      sessions.values().iterator().next().close();
    }
  }

  /** Sends the buffer to the client whose datagram was just read, and says whether it went. */
  private BooleanSupplier wayBack(InetSocketAddress client) {
    ReturnPaths exact = paths;
    if (exact == null) {
      return () -> sendTo(client);
    }
    byte[] path = exact.path();
    return () -> exact.send(path, buffer) || sendTo(client);
  }

  private boolean sendTo(InetSocketAddress client) {
    try {
      return listener.sendTo(buffer, 0, buffer.limit(), client.getAddress(), client.getPort())
          == buffer.limit();
    } catch (IOException e) {
      return false;
    }
  }

  @Override
  public void retire() {
    relay.count(RelayCounter.DATAGRAMS_LOST, held.size());
    held.clear();
    List.copyOf(sessions.values()).forEach(UdpSession::close);
    if (port != null) {
      port.close();
    }
    Sockets.close(listener);
  }
}
