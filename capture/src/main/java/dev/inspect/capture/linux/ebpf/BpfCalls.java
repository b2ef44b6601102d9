package dev.inspect.capture.linux.ebpf;

import com.sun.jna.Native;
import com.sun.jna.Pointer;
import java.io.IOException;

/** The C library's calls that eBPF needs, on a 64-bit machine. */
final class BpfCalls {
  static final int CLOEXEC = 0x80000;
  static final int READ = 1;
  static final int READ_WRITE = 3;
  private static final int SHARED = 1;

  static {
    Native.register(BpfCalls.class, "c");
  }

  private BpfCalls() {}

  /** Maps a part of a BPF map into memory. */
  static Pointer map(int descriptor, long offset, long length, int protection) throws IOException {
    long address = mmap(0, length, protection, SHARED, descriptor, offset);
    if (address == -1) {
      throw new IOException("mmap: " + strerror(Native.getLastError()));
    }
    return new Pointer(address);
  }

  static native long syscall(long number, long command, Pointer attributes, long size);

  static native int open(String path, int flags);

  static native int close(int descriptor);

  static native int getpagesize();

  static native int munmap(Pointer address, long length);

  static native String strerror(int errno);

  private static native long mmap(
      long address, long length, int protection, int flags, int descriptor, long offset);
}
