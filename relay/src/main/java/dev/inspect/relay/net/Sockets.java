package dev.inspect.relay.net;

import dev.inspect.capture.Address;
import dev.inspect.capture.CaptureException;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelException;
import io.netty.channel.epoll.LinuxSocket;
import io.netty.channel.unix.DomainSocketAddress;
import io.netty.channel.unix.Socket;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketAddress;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;

/** Opens, names and closes sockets. */
public final class Sockets {
  private static final int MAX_UNIX_PATH = 107;

  private Sockets() {}

  /** Looks an address up, which may block. */
  public static SocketAddress resolve(Address address) throws CaptureException {
    if (address.scheme() != Address.Scheme.UNIX) {
      return address.resolve();
    }
    if (address.host().getBytes(StandardCharsets.UTF_8).length > MAX_UNIX_PATH) {
      throw new CaptureException(
          address + " is too long for a socket: use a path of at most " + MAX_UNIX_PATH + " bytes");
    }
    return new DomainSocketAddress(address.host());
  }

  /** Whether a call to {@code target} would come in at a socket bound to {@code bound}. */
  public static boolean reaches(SocketAddress target, SocketAddress bound) {
    if (target instanceof InetSocketAddress to && bound instanceof InetSocketAddress at) {
      InetAddress host = to.getAddress();
      return to.getPort() == at.getPort()
          && (host.equals(at.getAddress())
              || (host.isAnyLocalAddress() && at.getAddress().isLoopbackAddress())
              || (at.getAddress().isAnyLocalAddress() && isOwn(host, at.getAddress())));
    }
    return target.equals(bound);
  }

  /** Whether a socket on the {@code wildcard} takes calls to {@code host}. :: takes IPv4 too. */
  private static boolean isOwn(InetAddress host, InetAddress wildcard) {
    try {
      return (wildcard instanceof Inet6Address || !(host instanceof Inet6Address))
          && (host.isLoopbackAddress() || NetworkInterface.getByInetAddress(host) != null);
    } catch (SocketException e) {
      return false;
    }
  }

  /** Opens a stream socket of the family of {@code address}. */
  public static Socket stream(SocketAddress address) throws IOException {
    try {
      return address instanceof InetSocketAddress inet
          ? LinuxSocket.newSocketStream(inet.getAddress() instanceof Inet6Address)
          : LinuxSocket.newSocketDomain();
    } catch (ChannelException e) {
      throw unwrap(e);
    }
  }

  public static Socket datagram(InetSocketAddress address) throws IOException {
    try {
      return LinuxSocket.newSocketDgram(address.getAddress() instanceof Inet6Address);
    } catch (ChannelException e) {
      throw unwrap(e);
    }
  }

  /** Netty reports a failed socket call as an unchecked exception. */
  private static IOException unwrap(ChannelException e) {
    return e.getCause() instanceof IOException cause ? cause : new IOException(e.getMessage(), e);
  }

  /** Reads the int at an offset in a socket option's struct, or 0 if this kernel has none. */
  public static int field(Socket socket, int level, int option, int offset) {
    int size = offset + Integer.BYTES;
    ByteBuf struct = Loop.allocator().directBuffer(size).writeZero(size);
    try {
      ByteBuffer view = struct.nioBuffer().order(ByteOrder.nativeOrder());
      socket.getRawOpt(level, option, view);
      return view.getInt(offset);
    } catch (IOException | ChannelException e) {
      return 0;
    } finally {
      struct.release();
    }
  }

  public static void close(Socket socket) {
    try {
      socket.close();
    } catch (IOException expected) {
      // Linux frees the descriptor whatever close returns.
    }
  }

  /** Closes a socket so that a TCP peer gets a reset. */
  public static void abort(Socket socket) {
    try {
      if (socket.isOpen()) {
        socket.setSoLinger(0);
      }
    } catch (IOException | ChannelException expected) {
      // Then an ordinary close is the best that is left.
    }
    close(socket);
  }

  /** An address as users write it. */
  public static String name(SocketAddress address) {
    if (address instanceof InetSocketAddress inet) {
      String host = NetUtil.toAddressString(inet.getAddress());
      return new Address(null, host, inet.getPort()).toString();
    }
    return "unix://" + address;
  }

  /** Says why an address could not be bound, and what to do about it. */
  public static CaptureException cannotListen(Address address, IOException e) {
    String cure;
    if (Errno.ADDRESS_IN_USE.is(e)) {
      cure = "stop what holds it (ss -lnp shows that), or choose another";
    } else if (address.scheme() == Address.Scheme.UNIX) {
      cure = "choose an unused path in a folder that you can write";
    } else if (Errno.ACCESS.is(e)) {
      cure = "choose a port from 1024 up, or use sudo";
    } else {
      cure = "give an address that this machine has";
    }
    return new CaptureException(
        "cannot listen on " + address + " (" + Errno.reason(e) + "): " + cure, e);
  }
}
