package dev.inspect.capture.linux;

import java.net.InetSocketAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A socket of this host, as the kernel described it.
 *
 * @param peer whom it is connected to, if anyone
 * @param queued a listener's connections that wait to be accepted; another's unread bytes
 * @param limit a listener's backlog, or another's receive buffer in bytes; negative if unknown
 * @param holders the processes that have it open, as far as we may see them
 */
public record HostSocket(
    InetSocketAddress local,
    @Nullable InetSocketAddress peer,
    State state,
    long queued,
    long limit,
    long uid,
    List<Program> holders) {

  /** What its program has done with it. */
  public enum State {
    /** A TCP listener or a UDP socket. */
    BOUND,
    /** A connection that waits in its listener's queue. */
    UNACCEPTED,
    OPEN,
    /** The peer has closed, and the program has not: CLOSE_WAIT. */
    CLOSE_WAIT,
    /** The program has shut its writing side, and still holds it. */
    SHUT,
    /** The program has closed it, and the kernel is finishing. */
    ORPHANED
  }

  private static final int ESTABLISHED = 1;
  private static final int SYN_SENT = 2;
  private static final int SYN_RECEIVED = 3;
  private static final int CLOSE_WAIT = 8;

  static HostSocket of(KernelSocket socket, List<Program> holders) {
    SocketId id = socket.id();
    return new HostSocket(
        id.local().toAddress(),
        id.remote().port() == 0 ? null : id.remote().toAddress(),
        state(socket),
        socket.queued(),
        socket.limit(),
        socket.uid(),
        holders);
  }

  private static State state(KernelSocket socket) {
    if (!socket.id().tcp() || socket.state() == KernelSocket.LISTEN) {
      return State.BOUND;
    }
    boolean held = socket.inode() != 0;
    return switch (socket.state()) {
      case ESTABLISHED, SYN_SENT, SYN_RECEIVED -> held ? State.OPEN : State.UNACCEPTED;
      case CLOSE_WAIT -> held ? State.CLOSE_WAIT : State.UNACCEPTED;
      default -> held ? State.SHUT : State.ORPHANED;
    };
  }
}
