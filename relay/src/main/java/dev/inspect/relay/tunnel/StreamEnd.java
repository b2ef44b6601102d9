package dev.inspect.relay.tunnel;

import dev.inspect.capture.RelayCause;
import dev.inspect.relay.net.End;
import dev.inspect.relay.net.Loop;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http2.Http2Stream;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/**
 * One HTTP/2 stream as the end of a connection, as in RFC 9113, section 8.5: DATA carries the
 * bytes, END_STREAM is a FIN and RST_STREAM a reset. The peer may send more only as this end is
 * read, so a stalled reader holds one window of memory and holds up no other stream.
 */
final class StreamEnd extends End {
  /** Small frames are gathered into buffers of this size, so that they cost no more than it. */
  private static final int MIN_BUFFER = 4 << 10;

  final Http2Stream stream;
  private final TunnelLink link;
  private final ArrayDeque<ByteBuf> inbox = new ArrayDeque<>();
  private int window = WindowBudget.INITIAL;
  private long readSinceGrant;
  private int unwritten;
  private @Nullable RelayCause cause;
  private boolean connected;
  private boolean resetByPeer;
  private boolean finished;
  private boolean finishing;
  private boolean failed;

  StreamEnd(TunnelLink link, Http2Stream stream) {
    this.link = link;
    this.stream = stream;
  }

  /** Whether the agent has said that it reached the target. */
  boolean connected() {
    return connected;
  }

  /** Takes the agent's answer: why it failed, or null. */
  void answered(@Nullable RelayCause failure) {
    connected = failure == null;
    failed |= !connected;
    cause = failure;
    link.wake(this);
  }

  void peerReset(long code) {
    resetByPeer = true;
    cause = cause == null ? ResetCodes.cause(code) : cause;
    fail();
  }

  /** Copies the data, since a slice would keep all that was decrypted with it in memory. */
  void receive(ByteBuf data) {
    ByteBuf last = inbox.peekLast();
    if (last != null) {
      last.writeBytes(data, Math.min(data.readableBytes(), last.writableBytes()));
    }
    if (data.isReadable()) {
      int size = Math.max(MIN_BUFFER, data.readableBytes());
      inbox.add(Loop.allocator().directBuffer(size).writeBytes(data));
    }
    link.wake(this);
  }

  void peerFinished() {
    finished = true;
    link.wake(this);
  }

  private void fail() {
    failed = true;
    link.wake(this);
  }

  /** The stream is no more. Unless both sides had finished, it was reset or the link was lost. */
  void streamClosed() {
    if (!finished || !finishing) {
      fail();
    }
  }

  @Override
  public int read(ByteBuf into, int max) {
    int count = 0;
    while (count < max && !inbox.isEmpty()) {
      ByteBuf first = inbox.getFirst();
      int part = Math.min(max - count, first.readableBytes());
      into.writeBytes(first, part);
      count += part;
      if (!first.isReadable()) {
        inbox.removeFirst().release();
      }
    }
    if (count == 0) {
      return finished ? FINISHED : failed ? BROKEN : 0;
    }
    link.consumed(stream, count, growth(count));
    return count;
  }

  private int growth(int count) {
    readSinceGrant += count;
    if (readSinceGrant < window / 2 || finished || failed) {
      return 0;
    }
    readSinceGrant = 0;
    int more = link.windows.grant(window);
    window += more;
    return more;
  }

  @Override
  public int room() {
    return failed || finishing ? 0 : Math.max(0, link.room(this) - unwritten);
  }

  @Override
  public void write(ByteBuf bytes) {
    int count = Math.min(bytes.readableBytes(), room());
    if (count > 0) {
      send(Loop.allocator().directBuffer(count).writeBytes(bytes, count), false);
    }
  }

  @Override
  public void finish() {
    if (!failed && !finishing) {
      finishing = true;
      send(Unpooled.EMPTY_BUFFER, true);
    }
  }

  private void send(ByteBuf data, boolean last) {
    int count = data.readableBytes();
    unwritten += count;
    link.send(
        stream,
        data,
        last,
        () -> {
          unwritten -= count;
          link.wake(this);
        });
  }

  @Override
  public boolean failed() {
    return failed;
  }

  @Override
  public @Nullable RelayCause cause() {
    return cause != null || resetByPeer || !failed ? cause : link.loss();
  }

  @Override
  public boolean flushed() {
    return !link.hasQueued(stream);
  }

  @Override
  protected void dispose(boolean reset, @Nullable RelayCause why) {
    int unread = 0;
    for (ByteBuf buffer : inbox) {
      unread += buffer.readableBytes();
      buffer.release();
    }
    inbox.clear();
    link.consumed(stream, unread, 0);
    link.windows.giveBack(window);
    if (reset) {
      link.reset(stream, ResetCodes.code(why));
    }
  }
}
