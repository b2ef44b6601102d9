package dev.inspect.relay;

import dev.inspect.capture.Address;
import dev.inspect.capture.CaptureException;
import dev.inspect.relay.net.Resolver;
import dev.inspect.relay.net.Sockets;
import io.netty.channel.unix.DomainSocketAddress;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.List;
import java.util.function.Consumer;

/**
 * Where to connect. A name is looked up for each connection, so that it may move.
 *
 * @param eitherLoopback whether only a port was given: many servers listen on just one of 127.0.0.1
 *     and ::1
 */
public record Target(Address address, boolean eitherLoopback) {
  /** Fails on what no retry will cure, such as a mistyped name. It may block. */
  public SocketAddress check() throws CaptureException {
    return Sockets.resolve(address);
  }

  /** Gives the addresses to try, in order. */
  void resolve(Resolver resolver, Consumer<List<SocketAddress>> answer) {
    if (address.scheme() == Address.Scheme.UNIX) {
      answer.accept(List.of(new DomainSocketAddress(address.host())));
    } else if (eitherLoopback) {
      answer.accept(withPort(List.of(NetUtil.LOCALHOST4, NetUtil.LOCALHOST6), address.port()));
    } else {
      resolver.resolve(address.host(), hosts -> answer.accept(withPort(hosts, address.port())));
    }
  }

  public static List<SocketAddress> withPort(List<InetAddress> hosts, int port) {
    return hosts.stream().<SocketAddress>map(host -> new InetSocketAddress(host, port)).toList();
  }

  @Override
  public String toString() {
    return address.toString().replaceFirst("^tcp://", "");
  }
}
