package dev.inspect.relay.net;

import dev.inspect.capture.RelayCause;
import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;

/**
 * One end of a relayed connection: a socket, or a stream of the tunnel. No call blocks, throws or
 * calls back; when one that made no progress may be worth repeating, the watcher runs.
 */
public abstract class End {
  /** From {@link #read}: the peer has sent all it will, and may still be reading. */
  public static final int FINISHED = -1;

  /** From {@link #read}: the peer is gone, and all that it sent before has been read. */
  public static final int BROKEN = -2;

  private Runnable watcher = () -> {};
  private Runnable onClose = () -> {};
  private boolean closed;

  /** Appends at most {@code max} bytes to a direct buffer, and returns how many, or a code. */
  public abstract int read(ByteBuf into, int max);

  /** The most that is worth offering to {@link #write} now. */
  public abstract int room();

  /** Takes as much of a direct buffer as fits, by moving its reader index. */
  public abstract void write(ByteBuf bytes);

  /** Passes on the end of the stream, after what was written. */
  public abstract void finish();

  /** Whether the peer is gone. What it sent may still be there to read. */
  public abstract boolean failed();

  /** Why it {@link #failed}, or null if the peer simply reset it. */
  public abstract @Nullable RelayCause cause();

  /** Whether all that was written has left, so that a reset would not overtake it. */
  public abstract boolean flushed();

  /** Frees what this end holds. It is called once. */
  protected abstract void dispose(boolean reset, @Nullable RelayCause why);

  /** Replaces the watcher. */
  public final void watch(Runnable next) {
    watcher = next;
  }

  public final void onClose(Runnable action) {
    onClose = action;
  }

  public final void changed() {
    if (!closed) {
      watcher.run();
    }
  }

  public final boolean closed() {
    return closed;
  }

  public final void close() {
    end(false, null);
  }

  public final void reset() {
    reset(null);
  }

  /** Resets, and tells the peer why if there is a way to. */
  public final void reset(@Nullable RelayCause why) {
    end(true, why);
  }

  private void end(boolean reset, @Nullable RelayCause why) {
    if (!closed) {
      closed = true;
      dispose(reset, why);
      onClose.run();
    }
  }
}
