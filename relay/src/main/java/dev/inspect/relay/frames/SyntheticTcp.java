package dev.inspect.relay.frames;

import dev.inspect.capture.IpPackets;
import dev.inspect.capture.RelayCause;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Writes one connection as the segments of a flawless TCP (RFC 9293): nothing is lost, and all is
 * acknowledged at once.
 */
public final class SyntheticTcp {
  private static final int FIN = 0x01;
  private static final int SYN = 0x02;
  private static final int RST = 0x04;
  private static final int PSH = 0x08;
  private static final int ACK = 0x10;
  private static final ByteBuffer NOTHING = ByteBuffer.allocate(0);

  /** One party, and what it sends. */
  public final class Side {
    private final InetSocketAddress address;
    private int next = ThreadLocalRandom.current().nextInt();
    private boolean finished;

    private Side(InetSocketAddress address) {
      this.address = address;
    }

    /** Records the buffer's remaining bytes, leaving its position alone. */
    public void data(ByteBuffer bytes) {
      for (int at = bytes.position(); at < bytes.limit(); at += IpPackets.MAX_SEGMENT) {
        int length = Math.min(bytes.limit() - at, IpPackets.MAX_SEGMENT);
        send(PSH | ACK, bytes.slice(at, length), length);
        peer().send(ACK, NOTHING, 0);
      }
    }

    public void finish() {
      finish(null);
    }

    public void finish(@Nullable RelayCause cause) {
      if (!finished) {
        finished = true;
        send(FIN | ACK, NOTHING, 1, cause);
        peer().send(ACK, NOTHING, 0);
      }
    }

    /** Records a RST, and its cause if that is more than this party's own reset. */
    public void reset(@Nullable RelayCause cause) {
      send(RST | ACK, NOTHING, 0, cause);
    }

    @SuppressWarnings("ReferenceEquality") // There are just the two.
    private Side peer() {
      return this == client ? server : client;
    }

    private void send(int flags, ByteBuffer payload, int advance) {
      send(flags, payload, advance, null);
    }

    private void send(int flags, ByteBuffer payload, int advance, @Nullable RelayCause cause) {
      if (recorded()) {
        frames.add(
            IpPackets.tcp(address, peer().address, next, peer().next, flags, payload), cause);
      }
      next += advance;
    }
  }

  private final FrameQueue frames;
  private final Side client;
  private final Side server;
  private int calls;
  private boolean muted;

  public SyntheticTcp(FrameQueue frames, InetSocketAddress client, InetSocketAddress server) {
    this.frames = frames;
    this.client = new Side(client);
    this.server = new Side(server);
    this.client.next++;
  }

  public Side client() {
    return client;
  }

  public Side server() {
    return server;
  }

  /** Leaves this connection out of the record. */
  public SyntheticTcp mute() {
    muted = true;
    return this;
  }

  private boolean recorded() {
    return !muted && frames.wanted();
  }

  /** Records the client's SYN, or a repeat of it. */
  public SyntheticTcp call(@Nullable RelayCause cause) {
    calls++;
    if (recorded()) {
      frames.add(syn(), cause);
    }
    return this;
  }

  private byte[] syn() {
    return IpPackets.tcp(client.address, server.address, client.next - 1, 0, SYN, NOTHING);
  }

  public void accepted() {
    server.send(SYN | ACK, NOTHING, 1);
    client.send(ACK, NOTHING, 0);
  }

  /** Records why the call failed, in the packets that come closest for a reader of no comments. */
  public void failed(RelayCause cause) {
    if (!recorded()) {
      return;
    }
    switch (cause.kind()) {
      case REFUSED, SOCKET_MISSING, FORBIDDEN, AGENT_REFUSED -> {
        server.next = 0;
        server.reset(cause);
      }
      case TIMED_OUT, BACKLOG_FULL -> {
        // A single SYN with no answer would look like a capture that ended too soon.
        while (calls < 2) {
          call(null);
        }
        call(cause);
      }
      case UNREACHABLE, UNRESOLVED -> frames.add(IpPackets.hostUnreachable(syn()), cause);
      default -> {
        // The target was never tried, and the relay's own port is open.
        accepted();
        server.reset(cause);
      }
    }
  }
}
