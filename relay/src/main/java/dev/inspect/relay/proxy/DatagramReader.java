package dev.inspect.relay.proxy;

import dev.inspect.relay.Relay;
import dev.inspect.relay.RelayCounter;
import dev.inspect.relay.net.Loop;
import dev.inspect.relay.net.Sockets;
import dev.inspect.relay.net.WatchedSocket;
import io.netty.channel.unix.DatagramSocketAddress;
import io.netty.channel.unix.Socket;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** Reads a UDP socket, which it owns, as fast as the output can follow. */
final class DatagramReader {
  private static final int READS_PER_TURN = 64;
  private static final int SOL_SOCKET = 1;
  private static final int SO_MEMINFO = 55;

  /** Where SK_MEMINFO_DROPS is in the answer to SO_MEMINFO. */
  private static final int DROPS = 8 * Integer.BYTES;

  final Socket socket;
  private final Relay relay;
  private final ByteBuffer buffer;
  private final BooleanSupplier beforeRead;
  private final Consumer<DatagramSocketAddress> onDatagram;
  private final Consumer<IOException> onError;
  private final WatchedSocket watched;
  private final Runnable read = this::read;
  private Loop.Timer nextTurn = Loop.Timer.NONE;

  /**
   * Each datagram is left in {@code buffer}. {@code beforeRead} may say that there is none. If this
   * throws, the socket has been closed.
   */
  DatagramReader(
      Relay relay,
      Socket socket,
      ByteBuffer buffer,
      BooleanSupplier beforeRead,
      Consumer<DatagramSocketAddress> onDatagram,
      Consumer<IOException> onError)
      throws IOException {
    this.relay = relay;
    this.socket = socket;
    this.buffer = buffer;
    this.beforeRead = beforeRead;
    this.onDatagram = onDatagram;
    this.onError = onError;
    watched = new WatchedSocket(relay.loop(), socket, WatchedSocket.INPUT, events -> read());
  }

  private void read() {
    nextTurn.cancel();
    for (int i = 0; i < READS_PER_TURN; i++) {
      if (!socket.isOpen() || !relay.mayRead(read) || !beforeRead.getAsBoolean()) {
        return;
      }
      try {
        DatagramSocketAddress from = socket.recvFrom(buffer.clear(), 0, buffer.capacity());
        if (from == null) {
          return;
        }
        buffer.limit(from.receivedAmount());
        onDatagram.accept(from);
      } catch (IOException e) {
        onError.accept(e);
      }
    }
    nextTurn = relay.loop().after(Duration.ZERO, read);
  }

  /** Counts what the kernel dropped for want of room, and closes the socket. */
  void close() {
    if (socket.isOpen()) {
      int drops = Sockets.field(socket, SOL_SOCKET, SO_MEMINFO, DROPS);
      relay.count(RelayCounter.DATAGRAMS_LOST, Integer.toUnsignedLong(drops));
      watched.close();
    }
  }
}
