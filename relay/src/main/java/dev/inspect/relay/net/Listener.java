package dev.inspect.relay.net;

import dev.inspect.capture.Address;
import dev.inspect.capture.CaptureException;
import io.netty.channel.unix.DomainSocketAddress;
import io.netty.channel.unix.Errors;
import io.netty.channel.unix.NativeInetAddress;
import io.netty.channel.unix.Socket;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A listening TCP or Unix socket. Clients that cannot be taken yet wait in its backlog. */
public final class Listener {
  /** Who takes the clients. */
  public interface Handler {
    /** Whether to take one more now. If not, {@code retry} must run when that has changed. */
    boolean admits(Runnable retry);

    void accept(SocketEnd client);

    void cannotAccept(IOException cause);
  }

  /** Linux lowers it to net.core.somaxconn. */
  private static final int BACKLOG = 65_535;

  private static final int ACCEPTS_PER_TURN = 32;
  private static final Duration PAUSE = Duration.ofMillis(100);
  private static final int FILE_TYPE = 0170000;
  private static final int SOCKET_FILE = 0140000;

  private final Loop loop;
  private final Socket socket;
  private final SocketAddress address;

  /** A length, then an IPv6 address, its scope and a port, as Netty's accept writes them. */
  private final byte[] peer = new byte[26];

  private @Nullable WatchedSocket watched;
  private Runnable retry = () -> {};
  private boolean paused;

  private Listener(Loop loop, Socket socket, SocketAddress address) {
    this.loop = loop;
    this.socket = socket;
    this.address = address;
  }

  /** Binds at once, on any thread. */
  public static Listener bind(Loop loop, Address address) throws CaptureException {
    SocketAddress wanted = Sockets.resolve(address);
    Socket socket = null;
    try {
      socket = Sockets.stream(wanted);
      if (wanted instanceof DomainSocketAddress unix) {
        requireVacant(unix);
      } else {
        socket.setReuseAddress(true);
      }
      socket.bind(wanted);
      socket.listen(BACKLOG);
      return new Listener(
          loop, socket, wanted instanceof InetSocketAddress ? socket.localAddress() : wanted);
    } catch (IOException e) {
      if (socket != null) {
        Sockets.close(socket);
      }
      throw Sockets.cannotListen(address, e);
    }
  }

  /**
   * Netty's bind may delete what is at the path. That is right only for the socket file that a
   * killed process left behind.
   */
  private static void requireVacant(DomainSocketAddress address) throws IOException {
    Path path = Path.of(address.path());
    if (!Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
      return;
    }
    int mode = (int) Files.getAttribute(path, "unix:mode", LinkOption.NOFOLLOW_LINKS);
    if ((mode & FILE_TYPE) != SOCKET_FILE) {
      throw new IOException("a file that is not a socket is there");
    }
    Socket probe = Sockets.stream(address);
    try {
      probe.connect(address);
    } catch (IOException e) {
      if (Errno.REFUSED.is(e)) {
        return;
      }
    } finally {
      Sockets.close(probe);
    }
    throw Errors.newIOException("bind", -Errno.ADDRESS_IN_USE.number);
  }

  /** The address that was bound, with the port that the system chose for port 0. */
  public SocketAddress address() {
    return address;
  }

  public void start(Handler host) throws IOException {
    retry = () -> acceptSome(host);
    watched = new WatchedSocket(loop, socket, WatchedSocket.INPUT, events -> retry.run());
  }

  private void acceptSome(Handler host) {
    for (int i = 0; i < ACCEPTS_PER_TURN; i++) {
      if (paused || !socket.isOpen() || !host.admits(retry)) {
        return;
      }
      try {
        SocketEnd client = accept();
        if (client == null) {
          return;
        }
        host.accept(client);
      } catch (IOException e) {
        host.cannotAccept(e);
        pause(PAUSE);
      }
    }
    pause(Duration.ZERO);
  }

  private @Nullable SocketEnd accept() throws IOException {
    // A client is of no use without a second descriptor for its target, so one is held back.
    Socket spare = DescriptorReserve.outsideReserve(Sockets.stream(address));
    try {
      int accepted = socket.accept(peer);
      if (accepted < 0) {
        return null;
      }
      SocketAddress from =
          address instanceof InetSocketAddress
              ? NativeInetAddress.address(peer, 1, peer[0])
              : address;
      return new SocketEnd(loop, new Socket(accepted), from, true);
    } finally {
      Sockets.close(spare);
    }
  }

  private void pause(Duration time) {
    if (!paused) {
      paused = true;
      loop.after(
          time,
          () -> {
            paused = false;
            retry.run();
          });
    }
  }

  public void close() {
    if (!socket.isOpen()) {
      return;
    }
    if (address instanceof DomainSocketAddress unix) {
      try {
        Files.deleteIfExists(Path.of(unix.path()));
      } catch (IOException expected) {
        // Root may have been given up since. The next run removes the file as stale.
      }
    }
    Sockets.close(watched == null ? socket : watched.release());
  }
}
