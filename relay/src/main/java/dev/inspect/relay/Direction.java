package dev.inspect.relay;

import dev.inspect.relay.frames.Dialogue;
import dev.inspect.relay.net.End;
import dev.inspect.relay.net.SocketEnd;
import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;

/** One way through a {@link Bridge}. It reads only when all that it read before has been taken. */
final class Direction {
  /** After a read of this size, splicing saves more than its extra call costs. */
  private static final int BULK = 16 << 10;

  private final Relay relay;
  private final End from;
  private final End to;
  private final Dialogue.Side sender;
  private final Count bytes;
  private @Nullable ByteBuf held;
  private boolean bulk;
  private boolean exhausted;
  private boolean finished;

  Direction(Relay relay, End from, End to, Dialogue.Side sender, Count bytes) {
    this.relay = relay;
    this.from = from;
    this.to = to;
    this.sender = sender;
    this.bytes = bytes;
  }

  /** Whether the sender has no more to give, and the receiver has taken it all. */
  boolean exhausted() {
    return exhausted;
  }

  /** Whether the end of the stream has been passed on. */
  boolean finished() {
    return finished;
  }

  /** Does one read's worth of work, and returns whether any byte moved. */
  boolean step(Runnable retry) {
    if (held != null) {
      return writeHeld(held);
    }
    if (exhausted || to.room() == 0 || !relay.mayRead(retry)) {
      return false;
    }
    ByteBuf scratch = relay.buffers().scratch();
    int count = take(scratch, Math.min(to.room(), relay.buffers().readSize()));
    if (count > 0) {
      bulk = count >= BULK;
      pass(scratch, count);
    } else if (count < 0) {
      exhausted = true;
      finished = count == End.FINISHED;
      if (finished) {
        sender.finish();
        to.finish();
      }
    }
    return count > 0;
  }

  private int take(ByteBuf scratch, int max) {
    if (bulk
        && !relay.frames().wanted()
        && from instanceof SocketEnd source
        && to instanceof SocketEnd sink) {
      int count = relay.buffers().splicer.move(source, sink, max, scratch);
      if (count > 0) {
        return count;
      }
    }
    return from.read(scratch, max);
  }

  /** Passes on {@code count} bytes, of which those not in {@code data} were spliced. */
  void pass(ByteBuf data, int count) {
    relay.count(bytes, count);
    if (relay.frames().wanted()) {
      sender.data(data.nioBuffer());
    }
    to.write(data);
    if (data.isReadable()) {
      held = relay.buffers().keep(data);
    }
  }

  private boolean writeHeld(ByteBuf rest) {
    int before = rest.readableBytes();
    to.write(rest);
    int left = rest.readableBytes();
    if (left == 0) {
      release();
    }
    return left < before;
  }

  void release() {
    if (held != null) {
      relay.buffers().release(held);
      held = null;
    }
  }
}
