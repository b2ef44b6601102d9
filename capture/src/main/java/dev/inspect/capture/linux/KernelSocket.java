package dev.inspect.capture.linux;

/**
 * A row of the kernel's socket tables.
 *
 * @param state TCP's, by Linux's numbers
 * @param inode 0 for a connection that no process holds: not yet accepted, or already closed
 * @param cookie the number by which hooks know it, or 0 if we were not told
 * @param ipv6Only whether one that is bound to {@code ::} refuses IPv4
 */
record KernelSocket(SocketId id, int state, long inode, long cookie, boolean ipv6Only) {
  static final int LISTEN = 10;

  KernelSocket {
    id = id.remote().port() == 0 ? new SocketId(id.tcp(), id.local(), SocketId.End.ANY) : id;
  }
}
