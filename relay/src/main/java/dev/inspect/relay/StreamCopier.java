package dev.inspect.relay;

import dev.inspect.relay.frames.SyntheticTcp;
import dev.inspect.relay.net.End;
import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;

/** One way through a {@link Bridge}. It reads only when all that it read before has been taken. */
final class StreamCopier {
  private final Relay relay;
  private final End from;
  private final End to;
  private final SyntheticTcp.Side sender;
  private final RelayCounter bytes;
  private @Nullable ByteBuf held;
  private boolean exhausted;
  private boolean finished;

  StreamCopier(Relay relay, End from, End to, SyntheticTcp.Side sender, RelayCounter bytes) {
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
    int count = from.read(scratch, Math.min(to.room(), relay.buffers().readSize()));
    if (count > 0) {
      pass(scratch);
    } else if (count < 0) {
      exhausted = true;
      finished = count == End.FINISHED;
      if (finished) {
        to.finish();
        // After a FIN each way, the RST that the receiver has sent would seem to mean nothing.
        if (!to.failed()) {
          sender.finish();
        }
      }
    }
    return count > 0;
  }

  void pass(ByteBuf data) {
    relay.count(bytes, data.readableBytes());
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
