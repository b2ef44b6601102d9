package dev.inspect.relay.net;

import io.netty.channel.IoEvent;
import io.netty.channel.IoRegistration;
import io.netty.channel.epoll.EpollIoEvent;
import io.netty.channel.epoll.EpollIoHandle;
import io.netty.channel.epoll.EpollIoOps;
import io.netty.channel.unix.FileDescriptor;
import io.netty.channel.unix.Socket;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.function.Consumer;

/**
 * Owns a socket and reports its events. They are edge-triggered: each comes once, so whoever stops
 * before the socket is empty must remember to go on.
 */
public final class WatchedSocket {
  public static final EpollIoOps INPUT = EpollIoOps.EPOLLIN.with(EpollIoOps.EPOLLET);
  static final EpollIoOps BOTH = INPUT.with(EpollIoOps.EPOLLOUT);

  private final Loop loop;
  private final Socket socket;
  private final IoRegistration registration;

  /** Call it on the loop. If it throws, the socket has been closed. */
  public WatchedSocket(Loop loop, Socket socket, EpollIoOps wanted, Consumer<EpollIoOps> onEvent)
      throws IOException {
    this.loop = loop;
    this.socket = socket;
    registration = loop.thread().register(new Handle(onEvent)).syncUninterruptibly().getNow();
    try {
      registration.submit(wanted);
    } catch (UncheckedIOException e) {
      registration.cancel();
      Sockets.close(socket);
      throw e.getCause();
    }
    loop.sockets.add(this);
  }

  /** Stops watching, and hands the socket to the caller. */
  Socket release() {
    loop.sockets.remove(this);
    registration.cancel();
    return socket;
  }

  public void close() {
    Sockets.close(release());
  }

  void abort() {
    Sockets.abort(release());
  }

  private final class Handle implements EpollIoHandle {
    private final Consumer<EpollIoOps> onEvent;

    Handle(Consumer<EpollIoOps> onEvent) {
      this.onEvent = onEvent;
    }

    @Override
    public FileDescriptor fd() {
      return socket;
    }

    @Override
    public void handle(IoRegistration unused, IoEvent event) {
      loop.guard(() -> onEvent.accept(((EpollIoEvent) event).ops()));
    }

    @Override
    public void close() {
      Sockets.abort(socket);
    }
  }
}
