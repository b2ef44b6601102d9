package dev.inspect.relay.proxy;

import dev.inspect.capture.Address;
import dev.inspect.capture.CaptureException;
import dev.inspect.relay.Count;
import dev.inspect.relay.Relay;
import dev.inspect.relay.Service;
import dev.inspect.relay.net.Errno;
import dev.inspect.relay.net.Sockets;
import io.netty.channel.unix.DatagramSocketAddress;
import io.netty.channel.unix.Socket;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Relays UDP, with a {@link Session} for each client. */
public final class UdpProxy implements Service {
  private static final int SOL_IP = 0;
  private static final int IP_RECVORIGDSTADDR = 20;
  private static final int RECEIVE_BUFFER = 4 << 20;
  private static final int MAX_LOCAL_ADDRESSES = 64;

  private final Relay relay;
  private final Socket listener;
  private final InetSocketAddress bound;
  private final InetSocketAddress target;
  private final ByteBuffer buffer = ByteBuffer.allocateDirect(65_536);

  /** By the address that clients send to. */
  private final Map<InetSocketAddress, Port> ports = new HashMap<>();

  /** By client, the one that has been silent longest first. */
  private final Map<InetSocketAddress, Session> sessions = new LinkedHashMap<>(16, 0.75f, true);

  private UdpProxy(Relay relay, Socket listener, InetSocketAddress target) {
    this.relay = relay;
    this.listener = listener;
    this.target = target;
    bound = listener.localAddress();
  }

  /** Binds now, and returns the address that it got. */
  public static SocketAddress open(Relay relay, Address listen, Address target)
      throws CaptureException {
    InetSocketAddress to = target.resolve();
    InetSocketAddress from = listen.resolve();
    try {
      UdpProxy proxy = new UdpProxy(relay, bind(from, false), to);
      relay.add(proxy);
      return proxy.bound;
    } catch (IOException e) {
      throw Sockets.cannotListen(listen, e);
    }
  }

  private static Socket bind(InetSocketAddress address, boolean shared) throws IOException {
    Socket socket = Sockets.datagram(address);
    try {
      socket.setReuseAddress(shared);
      socket.setReceiveBufferSize(RECEIVE_BUFFER);
      if (address.getAddress().isAnyLocalAddress()) {
        socket.setIntOpt(SOL_IP, IP_RECVORIGDSTADDR, 1);
      }
      socket.bind(address);
      return socket;
    } catch (IOException e) {
      Sockets.close(socket);
      throw e;
    }
  }

  @Override
  public void start() throws IOException {
    listen(listener, bound);
  }

  private void listen(Socket socket, InetSocketAddress address) throws IOException {
    ports.put(address, new Port(relay, socket, buffer, from -> receive(socket, from), e -> {}));
  }

  private void receive(Socket socket, DatagramSocketAddress client) {
    Session session = sessions.get(client);
    try {
      if (session == null) {
        session = admit(client);
      }
      session.forward(replySocket(socket, client.localAddress()));
    } catch (IOException e) {
      relay.count(Count.DATAGRAMS_LOST);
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

  private Session admit(InetSocketAddress client) throws IOException {
    if (sessions.size() >= relay.limits().connections()) {
      evict();
    }
    Session session = new Session(relay, client, target, buffer, () -> sessions.remove(client));
    sessions.put(client, session);
    relay.count(Count.SESSIONS);
    return session;
  }

  private void evict() {
    if (!sessions.isEmpty()) {
      relay.count(Count.EVICTED);
      sessions.values().iterator().next().close();
    }
  }

  /**
   * A client takes replies only from the address that it sent to, but a socket on all addresses
   * sends from the one that the route prefers. So each address in use gets a socket of its own.
   */
  private Socket replySocket(Socket arrival, @Nullable InetSocketAddress called) {
    if (called == null) {
      return arrival;
    }
    if (!ports.containsKey(called) && ports.size() <= MAX_LOCAL_ADDRESSES) {
      try {
        // Set only now, so that the first bind still fails if another program has the port.
        listener.setReuseAddress(true);
        listen(bind(called, true), called);
      } catch (IOException e) {
        return arrival;
      }
    }
    Port port = ports.get(called);
    return port == null ? arrival : port.socket;
  }

  @Override
  public void retire() {
    List.copyOf(sessions.values()).forEach(Session::close);
    ports.values().forEach(Port::close);
    Sockets.close(listener);
  }
}
