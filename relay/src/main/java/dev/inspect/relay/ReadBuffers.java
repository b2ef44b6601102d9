package dev.inspect.relay;

import dev.inspect.relay.net.Loop;
import io.netty.buffer.ByteBuf;

/**
 * The memory of all connections. Each reads into the one scratch buffer, and keeps a copy only of
 * what its receiver did not take. As such copies add up, reads get smaller.
 */
final class ReadBuffers {
  private static final int MAX_READ = Integer.getInteger("read", 512) << 10;
  private static final int MIN_READ = 4 << 10;
  private static final long BUDGET = 32 << 20;

  private final ByteBuf scratch = Loop.allocator().directBuffer(MAX_READ);
  private long held;

  int readSize() {
    return (int) Math.max(MIN_READ, Math.min(MAX_READ, (BUDGET - held) / 64));
  }

  /** An empty buffer that is the caller's until it returns to the loop. */
  ByteBuf scratch() {
    return scratch.clear();
  }

  ByteBuf keep(ByteBuf rest) {
    ByteBuf copy = Loop.allocator().directBuffer(rest.readableBytes()).writeBytes(rest);
    held += copy.capacity();
    return copy;
  }

  void release(ByteBuf kept) {
    held -= kept.capacity();
    kept.release();
  }
}
