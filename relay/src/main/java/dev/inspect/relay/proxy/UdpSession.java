package dev.inspect.relay.proxy;

import dev.inspect.capture.IpPackets;
import dev.inspect.relay.Relay;
import dev.inspect.relay.RelayCounter;
import dev.inspect.relay.net.DescriptorReserve;
import dev.inspect.relay.net.Loop;
import dev.inspect.relay.net.Sockets;
import io.netty.channel.unix.Socket;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.PortUnreachableException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** One UDP client, with its own socket to the target so that replies find their way back. */
final class UdpSession {
  /** How much of the last packet is kept for an ICMP error to quote. */
  private static final int QUOTE = 128;

  private final Relay relay;
  private final InetSocketAddress client;
  private final InetSocketAddress target;
  private final ByteBuffer buffer;
  private final Runnable onClose;
  private final DatagramReader port;
  private BooleanSupplier wayBack = () -> false;
  private byte @Nullable [] lastSent;
  private long lastUsed = System.nanoTime();
  private Loop.Timer timer = Loop.Timer.NONE;

  UdpSession(
      Relay relay,
      InetSocketAddress client,
      InetSocketAddress target,
      ByteBuffer buffer,
      Runnable onClose)
      throws IOException {
    this.relay = relay;
    this.client = client;
    this.target = target;
    this.buffer = buffer;
    this.onClose = onClose;
    Socket socket = DescriptorReserve.outsideReserve(Sockets.datagram(target));
    try {
      socket.connect(target);
    } catch (IOException e) {
      Sockets.close(socket);
      throw e;
    }
    port = new DatagramReader(relay, socket, buffer, () -> true, from -> reply(), this::onError);
    if (!relay.limits().idle().isZero()) {
      timer = relay.loop().after(relay.limits().idle(), this::checkIdle);
    }
  }

  /** Sends the datagram in the buffer to the target. Replies will leave by {@code back}. */
  void forward(BooleanSupplier back) {
    wayBack = back;
    boolean sent = send();
    // An error that an earlier datagram drew fails one call, and that call sends nothing.
    if (passed(sent || send(), RelayCounter.BYTES_UP)) {
      byte[] packet = IpPackets.udp(client, target, buffer);
      lastSent = Arrays.copyOf(packet, Math.min(packet.length, QUOTE));
      relay.frames().add(packet);
    }
  }

  private void reply() {
    if (passed(wayBack.getAsBoolean(), RelayCounter.BYTES_DOWN)) {
      relay.frames().add(IpPackets.udp(target, client, buffer));
    }
  }

  /** Counts the datagram in the buffer, and returns whether to record it. */
  private boolean passed(boolean sent, RelayCounter bytes) {
    lastUsed = System.nanoTime();
    relay.count(sent ? bytes : RelayCounter.DATAGRAMS_LOST, sent ? buffer.limit() : 1);
    return sent && relay.frames().wanted();
  }

  private boolean send() {
    try {
      return port.socket.sendTo(buffer, 0, buffer.limit(), target.getAddress(), target.getPort())
          == buffer.limit();
    } catch (IOException e) {
      onError(e);
      return false;
    }
  }

  private void onError(IOException e) {
    if (e instanceof PortUnreachableException) {
      String place = "udp://" + Sockets.name(target);
      relay.notices().warn(place + " refused a datagram: check that it is running");
      if (lastSent != null) {
        relay.frames().add(IpPackets.portUnreachable(lastSent));
      }
    }
  }

  private void checkIdle() {
    Duration left = relay.limits().idle().minusNanos(System.nanoTime() - lastUsed);
    if (relay.frames().full()) {
      timer = relay.loop().after(relay.limits().idle(), this::checkIdle);
    } else if (left.isNegative()) {
      relay.count(RelayCounter.IDLE);
      close();
    } else {
      timer = relay.loop().after(left, this::checkIdle);
    }
  }

  void close() {
    timer.cancel();
    port.close();
    onClose.run();
  }
}
