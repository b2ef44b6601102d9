package dev.inspect.relay.net;

import dev.inspect.capture.RelayCause;
import dev.inspect.capture.RelayCause.Kind;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelException;
import io.netty.channel.epoll.EpollIoOps;
import io.netty.channel.unix.Errors;
import io.netty.channel.unix.Socket;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.NotYetConnectedException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A TCP or Unix stream socket. */
public final class SocketEnd extends End {
  private static final int SOL_TCP = 6;
  private static final int TCP_KEEPIDLE = 4;
  private static final int TCP_KEEPINTVL = 5;
  private static final int TCP_KEEPCNT = 6;
  private static final int TCP_INFO = 11;
  private static final int PROBES = 4;
  private static final int MAX_KEEP_ALIVE_SECONDS = 32_767;

  // Places in struct tcp_info. Of a wider or narrower field, the low bytes come first.
  private static final int STATE = 0;
  private static final int LAST_DATA_SENT = 44;
  private static final int BYTES_ACKED = 120;
  private static final int NOT_SENT = 144;

  private static final int ESTABLISHED = 1;

  private final Socket socket;
  private final WatchedSocket watched;
  private final @Nullable InetSocketAddress peer;
  private boolean readable = true;
  private boolean writable;
  private @Nullable IOException failure;
  private boolean writeFailed;

  /** The low half of what tcpi_bytes_acked reads once the peer has all that was written. */
  private int sent;

  /** Takes over a socket that is connected or connecting. If it throws, the socket is closed. */
  SocketEnd(Loop loop, Socket socket, SocketAddress peer, boolean connected) throws IOException {
    this.socket = socket;
    this.peer = peer instanceof InetSocketAddress inet ? inet : null;
    writable = connected;
    watched = new WatchedSocket(loop, socket, WatchedSocket.BOTH, this::onEvent);
  }

  /** Starts to connect. The end then gets {@link #room}, or fails. */
  public static SocketEnd connect(Loop loop, SocketAddress to) throws IOException {
    Socket socket = Sockets.stream(to);
    boolean connected;
    try {
      connected = socket.connect(to);
      if (!connected) {
        // Over loopback a refusal is already there, and this throws it.
        socket.finishConnect();
      }
    } catch (IOException e) {
      Sockets.close(socket);
      throw e;
    }
    SocketEnd end = new SocketEnd(loop, socket, to, connected);
    // The count takes in a SYN, though not a SYN-ACK.
    end.sent = 1;
    return end;
  }

  /** Sends small writes at once, and probes a peer that has been silent for {@code keepAlive}. */
  public void tune(Duration keepAlive) {
    try {
      if (peer != null) {
        socket.setTcpNoDelay(true);
        if (!keepAlive.isZero()) {
          int seconds = (int) Math.max(1, Math.min(keepAlive.toSeconds(), MAX_KEEP_ALIVE_SECONDS));
          socket.setIntOpt(SOL_TCP, TCP_KEEPIDLE, seconds);
          socket.setIntOpt(SOL_TCP, TCP_KEEPINTVL, Math.max(1, seconds / PROBES));
          socket.setIntOpt(SOL_TCP, TCP_KEEPCNT, PROBES);
          socket.setKeepAlive(true);
        }
      }
    } catch (IOException | ChannelException e) {
      fail(e);
    }
  }

  /** The other end's address, or null on a Unix socket. */
  public @Nullable InetSocketAddress peer() {
    return peer;
  }

  /** This end's address, or null on a Unix socket. */
  public @Nullable InetSocketAddress local() {
    return peer == null ? null : socket.localAddress();
  }

  public @Nullable IOException failure() {
    return failure;
  }

  /** Of a client just accepted: how long ago it connected, if it has closed since; else zero. */
  public Duration waitedInVain() {
    return peer == null || (info(STATE) & 0xff) == ESTABLISHED
        ? Duration.ZERO
        : Duration.ofMillis(Integer.toUnsignedLong(info(LAST_DATA_SENT)));
  }

  private int info(int offset) {
    return Sockets.field(socket, SOL_TCP, TCP_INFO, offset);
  }

  /** Hands the descriptor to the caller. This end must not be used again. */
  public int detach() {
    return watched.release().intValue();
  }

  private void onEvent(EpollIoOps events) {
    readable |= events.contains(EpollIoOps.EPOLLIN);
    writable |= events.contains(EpollIoOps.EPOLLOUT);
    if (events.contains(EpollIoOps.EPOLLERR)) {
      takeError();
    }
    changed();
  }

  private void takeError() {
    try {
      int error = socket.getSoError();
      if (error != 0) {
        fail(Errors.newIOException("socket", -error));
      }
    } catch (IOException | ChannelException e) {
      fail(e);
    }
  }

  private void fail(Exception e) {
    if (failure == null) {
      failure = e instanceof IOException io ? io : new IOException(e);
    }
    readable = true;
  }

  @Override
  public int read(ByteBuf into, int max) {
    if (!readable) {
      return 0;
    }
    int count = FINISHED;
    try {
      ByteBuffer space = into.internalNioBuffer(into.writerIndex(), max);
      count = socket.recv(space, space.position(), space.limit());
    } catch (IOException | NotYetConnectedException e) {
      fail(e);
    }
    if (count > 0) {
      into.writerIndex(into.writerIndex() + count);
      return count;
    }
    if (failure != null) {
      // Linux reports a reset that follows the peer's FIN as a broken pipe.
      return Errno.BROKEN_PIPE.is(failure) ? FINISHED : BROKEN;
    }
    readable = count != 0;
    return count;
  }

  @Override
  public int room() {
    return writable && failure == null ? Integer.MAX_VALUE : 0;
  }

  @Override
  public void write(ByteBuf bytes) {
    try {
      while (bytes.isReadable() && room() > 0) {
        ByteBuffer data = bytes.internalNioBuffer(bytes.readerIndex(), bytes.readableBytes());
        int count = socket.send(data, data.position(), data.limit());
        bytes.skipBytes(count);
        writable = count > 0;
        sent += count;
      }
    } catch (IOException | NotYetConnectedException e) {
      writeFailed = true;
      fail(e);
    }
  }

  @Override
  public void finish() {
    try {
      socket.shutdown(false, true);
    } catch (IOException | NotYetConnectedException e) {
      takeError();
      fail(e);
    }
  }

  @Override
  public boolean failed() {
    return failure != null;
  }

  @Override
  public @Nullable RelayCause cause() {
    if (failure == null) {
      return null;
    }
    String name = peer == null ? "" : Sockets.name(peer);
    if (Errno.BROKEN_PIPE.is(failure)) {
      boolean undelivered = writeFailed || (peer != null && sent - info(BYTES_ACKED) > 0);
      return undelivered ? new RelayCause(Kind.WRITE_AFTER_CLOSE, name, "") : null;
    }
    // When Linux gives up on a peer, it reports the last ICMP error, if there was one.
    boolean silent =
        Errno.TIMED_OUT.is(failure)
            || Errno.HOST_UNREACHABLE.is(failure)
            || Errno.NETWORK_UNREACHABLE.is(failure);
    return silent ? new RelayCause(Kind.VANISHED, name, Errno.reason(failure)) : null;
  }

  @Override
  public boolean flushed() {
    return peer == null || info(NOT_SENT) == 0;
  }

  @Override
  protected void dispose(boolean reset, @Nullable RelayCause why) {
    if (reset) {
      watched.abort();
    } else {
      watched.close();
    }
  }
}
