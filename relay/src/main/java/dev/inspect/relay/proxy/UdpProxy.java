package dev.inspect.relay.proxy;

import dev.inspect.capture.Address;
import dev.inspect.capture.CaptureException;
import dev.inspect.capture.linux.ReturnPaths;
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
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Relays UDP, with a {@link UdpSession} for each client. */
public final class UdpProxy implements Service {
  private static final int RECEIVE_BUFFER = 4 << 20;

  private final Relay relay;
  private final Socket listener;
  private final InetSocketAddress target;
  private final ByteBuffer buffer = ByteBuffer.allocateDirect(65_536);

  private final @Nullable ReturnPaths paths;
  private @Nullable DatagramReader port;

  /** By client, the one that has been silent longest first. */
  private final Map<InetSocketAddress, UdpSession> sessions = new LinkedHashMap<>(16, 0.75f, true);

  private UdpProxy(Relay relay, Socket listener, InetAddress host, InetSocketAddress target)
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
    InetSocketAddress to = target.resolve();
    InetSocketAddress from = listen.resolve();
    Socket socket = null;
    try {
      socket = Sockets.datagram(from);
      socket.setReceiveBufferSize(RECEIVE_BUFFER);
      UdpProxy proxy = new UdpProxy(relay, socket, from.getAddress(), to);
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
    try {
      if (session == null) {
        session = admit(client);
      }
      session.forward(wayBack(client));
    } catch (IOException e) {
      relay.count(RelayCounter.DATAGRAMS_LOST);
      relay
          .notices()
          .warn(
              "cannot open a UDP session ("
                  + Errno.reason(e)
                  + "): check the route to the target, and ulimit -n");
      if (Errno.OUT_OF_FILES.is(e)) {
        evict();
      }
    }
  }

  private UdpSession admit(InetSocketAddress client) throws IOException {
    if (sessions.size() >= relay.limits().connections()) {
      evict();
    }
    UdpSession session =
        new UdpSession(relay, client, target, buffer, () -> sessions.remove(client));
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
    List.copyOf(sessions.values()).forEach(UdpSession::close);
    if (port != null) {
      port.close();
    }
    Sockets.close(listener);
  }
}
