package dev.inspect.relay.net;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.Closeables;
import io.netty.buffer.ByteBuf;
import io.netty.channel.epoll.Native;
import io.netty.channel.unix.FileDescriptor;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.NotYetConnectedException;
import java.util.List;

/**
 * Moves bytes between sockets inside the kernel. One pipe serves every connection, as it is left
 * empty after each move.
 */
public final class Splicer implements Closeable {
  private static final long NO_OFFSET = -1;
  private static final int F_SETPIPE_SZ = 1031;
  private static final int PIPE_SIZE = 1 << 20;

  private final FileDescriptor out;
  private final FileDescriptor in;

  public Splicer() throws CaptureException {
    try {
      FileDescriptor[] pipe = FileDescriptor.pipe();
      out = pipe[0];
      in = pipe[1];
    } catch (IOException e) {
      throw new CaptureException(
          "cannot open a pipe (" + Errno.reason(e) + "): raise ulimit -n", e);
    }
  }

  /** A pipe holds 64 KiB unless it is widened, and calls of that size cost as much as copying. */
  public void widen() {
    try {
      com.sun.jna.Native.register(Splicer.class, "c");
      fcntl(in.intValue(), F_SETPIPE_SZ, PIPE_SIZE);
    } catch (LinkageError expected) {
      // Without JNA, as when Linux refuses, the narrow pipe does the same work more slowly.
    }
  }

  private static native int fcntl(int descriptor, int command, int argument);

  /**
   * Takes at most {@code max} bytes, and appends to {@code rest} those that the receiver had no
   * room for. When it returns 0, only a read can tell why.
   */
  public int move(SocketEnd from, SocketEnd to, int max, ByteBuf rest) {
    int taken = splice(from.socket, in, max, from);
    int left = taken == 0 ? 0 : taken - splice(out, to.socket, taken, to);
    try {
      while (left > 0) {
        ByteBuffer space = rest.internalNioBuffer(rest.writerIndex(), left);
        int count = out.read(space, space.position(), space.limit());
        rest.writerIndex(rest.writerIndex() + count);
        left -= count;
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return taken;
  }

  private static int splice(FileDescriptor from, FileDescriptor to, int max, SocketEnd blamed) {
    try {
      return Native.splice(from.intValue(), NO_OFFSET, to.intValue(), NO_OFFSET, max);
    } catch (IOException | NotYetConnectedException e) {
      blamed.fail(e);
      return 0;
    }
  }

  @Override
  public void close() throws IOException {
    Closeables.closeAll(List.<Closeable>of(in::close, out::close));
  }
}
