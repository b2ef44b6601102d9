package dev.inspect.capture.linux;

import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import com.sun.jna.Pointer;
import org.jspecify.annotations.Nullable;

/** The C library's calls. Those that fail return -1, and {@link #errno} says why. */
@SuppressWarnings("IdentifierName") // The names are C's.
public final class Libc {
  public static final int ENOBUFS = 105;
  public static final int SOL_SOCKET = 1;
  static final int EPERM = 1;
  static final int EACCES = 13;
  static final int EAFNOSUPPORT = 97;
  static final int EADDRINUSE = 98;
  static final int AF_INET = 2;
  static final int AF_INET6 = 10;
  static final int CLOEXEC = 0x80000;

  static {
    Native.register(Libc.class, "c");
  }

  private Libc() {}

  public static int errno() {
    return Native.getLastError();
  }

  /** The text of the last failure on this thread. */
  public static String error() {
    return strerror(errno());
  }

  public static native int poll(Pointer descriptors, NativeLong count, int millis);

  public static native int getsockopt(int socket, int level, int name, Pointer value, int[] length);

  public static native int setsockopt(int socket, int level, int name, Pointer value, int length);

  public static native @Nullable Pointer fmemopen(Pointer data, NativeLong size, String mode);

  public static native int fclose(Pointer file);

  public static native int geteuid();

  static native String strerror(int errno);

  static native int socket(int family, int type, int protocol);

  static native int bind(int socket, Pointer address, int length);

  /** Returns the count of bytes sent, of which the low half is enough. */
  static native int sendmsg(int socket, Pointer message, int flags);

  static native int recvmsg(int socket, Pointer message, int flags);

  static native int close(int descriptor);

  static native int getifaddrs(Pointer list);

  static native void freeifaddrs(Pointer list);

  static native int if_nametoindex(String name);

  static native @Nullable Pointer if_indextoname(int index, byte[] name);

  static native int open(String path, int flags);

  /** Returns the count of bytes read, of which the low half is enough; so does {@link #write}. */
  static native int read(int descriptor, Pointer into, NativeLong count);

  static native int write(int descriptor, Pointer from, NativeLong count);

  static native int setns(int descriptor, int type);

  static native @Nullable Pointer localtime_r(long[] second, int[] fields);

  /** Returns the count of bytes written, of which the low half is enough. */
  static native int strftime(byte[] text, NativeLong size, String format, int[] fields);

  static native int sigaction(int signal, byte @Nullable [] action, byte @Nullable [] old);

  static native @Nullable Pointer getpwnam(String name);

  static native @Nullable Pointer getpwuid(int uid);

  static native int initgroups(String user, int gid);

  static native int setgroups(NativeLong count, @Nullable Pointer groups);

  static native int setresgid(int real, int effective, int saved);

  static native int setresuid(int real, int effective, int saved);

  static native int prctl(int option, NativeLong a, NativeLong b, NativeLong c, NativeLong d);

  static native int capget(int[] header, int[] sets);

  static native int capset(int[] header, int[] sets);
}
