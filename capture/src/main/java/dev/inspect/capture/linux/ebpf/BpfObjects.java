package dev.inspect.capture.linux.ebpf;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Makes maps, programs and links by bpf(2), and owns them. The offsets are those of {@code union
 * bpf_attr}. A failure's message is the reason alone, as a part of a sentence.
 */
public final class BpfObjects implements Closeable {
  /** Where a program runs: its program type and its attach type. */
  public enum Hook {
    INGRESS(8, 0),
    EGRESS(8, 1),
    SOCKET_CREATE(9, 2),
    SOCKET_RELEASE(9, 34);

    private final int program;
    private final int attach;

    Hook(int program, int attach) {
      this.program = program;
      this.attach = attach;
    }
  }

  /** A map of one 64-bit number, at key 0, that can be read with no privilege. */
  public record Counter(int map, ByteBuffer memory) {
    public long get() {
      return memory.getLong(0);
    }
  }

  private static final int MAP_CREATE = 0;
  private static final int PROGRAM_LOAD = 5;
  private static final int LINK_CREATE = 28;
  private static final int ARRAY = 2;
  private static final int LRU_HASH = 9;
  private static final int RING = 27;
  private static final int MAPPABLE = 1 << 10;
  private static final int ATTRIBUTES = 128;
  private static final byte[] NAME = "inspect".getBytes(US_ASCII);

  /** The kernel lets a program read its memory only under a licence that the GPL accepts. */
  private static final String LICENCE = "Dual MIT/GPL";

  private final long call;
  private final Deque<Runnable> releases = new ArrayDeque<>();
  private final int cgroup;

  /** Prepares to attach at the root of our cgroup namespace. */
  public BpfObjects() throws IOException {
    call =
        switch (Platform.ARCH) {
          case "x86-64" -> 321;
          case "aarch64", "riscv64", "loongarch64" -> 280;
          default -> throw new IOException("we have none for " + Platform.ARCH);
        };
    cgroup = own(CgroupRoot.open());
  }

  /** A hash table that forgets its least used entry when full. Returns its descriptor. */
  public int cache(int keyBytes, int valueBytes, int entries) throws IOException {
    return create(LRU_HASH, keyBytes, valueBytes, entries, 0);
  }

  public Counter counter() throws IOException {
    int map = create(ARRAY, Integer.BYTES, Long.BYTES, 1, MAPPABLE);
    return new Counter(map, memory(map, 0, BpfCalls.getpagesize(), BpfCalls.READ));
  }

  /** {@code bytes} is a power of two. */
  public EventRing ring(int bytes) throws IOException {
    int map = create(RING, 0, 0, bytes, 0);
    int page = BpfCalls.getpagesize();
    return new EventRing(
        map,
        memory(map, 0, page, BpfCalls.READ_WRITE),
        memory(map, page, page + 2L * bytes, BpfCalls.READ),
        page,
        bytes);
  }

  /** Runs a program at a hook, beside any others there, until this is closed. */
  public void attach(Hook hook, Assembler program) throws IOException {
    byte[] code = program.finish();
    try (Memory text = new Memory(code.length + LICENCE.length() + 1L);
        Memory load = attributes();
        Memory link = attributes()) {
      text.write(0, code, 0, code.length);
      text.setString(code.length, LICENCE, US_ASCII.name());
      load.setInt(0, hook.program);
      load.setInt(4, code.length / Long.BYTES);
      load.setPointer(8, text);
      load.setPointer(16, text.share(code.length));
      load.write(48, NAME, 0, NAME.length);
      load.setInt(68, hook.attach);
      link.setInt(0, bpf(PROGRAM_LOAD, load, "loading a program"));
      link.setInt(4, cgroup);
      link.setInt(8, hook.attach);
      bpf(LINK_CREATE, link, "attaching to the cgroup");
    }
  }

  private int create(int type, int key, int value, int entries, int flags) throws IOException {
    try (Memory attributes = attributes()) {
      attributes.write(0, new int[] {type, key, value, entries, flags}, 0, 5);
      attributes.write(28, NAME, 0, NAME.length);
      return bpf(MAP_CREATE, attributes, "bpf");
    }
  }

  private static Memory attributes() {
    Memory attributes = new Memory(ATTRIBUTES);
    attributes.clear();
    return attributes;
  }

  private int bpf(int command, Memory attributes, String step) throws IOException {
    int descriptor = (int) BpfCalls.syscall(call, command, attributes, ATTRIBUTES);
    if (descriptor < 0) {
      throw new IOException(step + ": " + BpfCalls.strerror(Native.getLastError()));
    }
    return own(descriptor);
  }

  private int own(int descriptor) {
    releases.push(() -> BpfCalls.close(descriptor));
    return descriptor;
  }

  private ByteBuffer memory(int map, long offset, long length, int protection) throws IOException {
    Pointer address = BpfCalls.map(map, offset, length, protection);
    releases.push(() -> BpfCalls.munmap(address, length));
    return address.getByteBuffer(0, length).order(ByteOrder.nativeOrder());
  }

  /** After this, its rings and counters must not be read. */
  @Override
  public void close() {
    while (!releases.isEmpty()) {
      releases.pop().run();
    }
  }
}
