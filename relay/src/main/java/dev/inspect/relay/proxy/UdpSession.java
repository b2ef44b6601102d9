package dev.inspect.relay.proxy;

import dev.inspect.capture.IpPackets;
import dev.inspect.capture.RelayCause;
import dev.inspect.relay.Failures;
import dev.inspect.relay.Relay;
import dev.inspect.relay.RelayCounter;
import dev.inspect.relay.net.DescriptorReserve;
import dev.inspect.relay.net.Errno;
import dev.inspect.relay.net.Loop;
import dev.inspect.relay.net.Sockets;
import io.netty.channel.unix.Socket;
import java.io.IOException;
import java.net.InetSocketAddress;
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
  private final String targetName;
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
      String targetName,
      ByteBuffer buffer,
      Runnable onClose)
      throws IOException {
    this.relay = relay;
    this.client = client;
    this.target = target;
    this.targetName = targetName;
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
    boolean sent;
    try {
      sent = send();
    } catch (IOException first) {
      // An error that an earlier datagram drew fails one call, and that call sends nothing.
      try {
        sent = send();
        onError(first);
      } catch (IOException own) {
        relay.count(RelayCounter.DATAGRAMS_LOST);
        if (!Errno.TOO_LONG.is(own)) {
          recordUnsent(relay, client, target, buffer, Failures.of(own, targetName));
        }
        return;
      }
    }
    if (passed(sent, RelayCounter.BYTES_UP)) {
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

  private boolean send() throws IOException {
    return port.socket.sendTo(buffer, 0, buffer.limit(), target.getAddress(), target.getPort())
        == buffer.limit();
  }

  private void onError(IOException e) {
    // "Too long" is how Linux says that it has learnt the path's MTU.
    if (!Errno.TOO_LONG.is(e)) {
      recordError(relay, lastSent, Failures.of(e, targetName));
    }
  }

  /** Records a datagram that could not be sent on, and why. */
  static void recordUnsent(
      Relay relay,
      InetSocketAddress from,
      InetSocketAddress to,
      ByteBuffer payload,
      RelayCause cause) {
    byte[] packet = IpPackets.udp(from, to, payload);
    relay.frames().add(packet);
    recordError(relay, packet, cause);
  }

  private static void recordError(Relay relay, byte @Nullable [] packet, RelayCause cause) {
    Failures.warn(relay, cause);
    if (packet != null) {
      boolean refused = cause.kind() == RelayCause.Kind.REFUSED;
      relay
          .frames()
          .add(
              refused ? IpPackets.portUnreachable(packet) : IpPackets.hostUnreachable(packet),
              cause);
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
