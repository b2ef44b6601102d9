package dev.inspect.capture.linux;

/**
 * A row of the kernel's socket tables.
 *
 * @param state TCP's, by Linux's numbers
 * @param inode 0 for a connection that no process holds: not yet accepted, or already closed
 * @param cookie the number by which hooks know it, or 0 if we were not told
 * @param ipv6Only whether one that is bound to {@code ::} refuses IPv4
 * @param queued a listener's connections that wait to be accepted; another's unread bytes
 * @param limit a listener's backlog, or another's receive buffer in bytes; {@link #UNKNOWN}
 * @param drops how many packets it has ever discarded, for any reason
 */
record KernelSocket(
    SocketId id,
    int state,
    long inode,
    long cookie,
    boolean ipv6Only,
    long uid,
    long queued,
    long limit,
    long drops) {
  static final long UNKNOWN = -1;
  static final int LISTEN = 10;

  KernelSocket {
    id = id.remote().port() == 0 ? new SocketId(id.tcp(), id.local(), SocketId.End.ANY) : id;
  }

  /** Whether it is bound to this end, or to all such. */
  boolean takes(SocketId.End end) {
    return end.bindings().contains(id.local()) && !(end.isIpv4() && ipv6Only);
  }
}
