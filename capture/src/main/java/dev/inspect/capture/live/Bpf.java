package dev.inspect.capture.live;

import static java.util.Objects.requireNonNull;

import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import com.sun.jna.Pointer;
import dev.inspect.capture.CaptureException;
import dev.inspect.capture.Frame;
import dev.inspect.capture.FrameFilter;
import dev.inspect.capture.Link;
import dev.inspect.capture.Summary;
import dev.inspect.capture.linux.Libc;
import java.io.Closeable;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A BPF expression for frames that are already captured, compiled for each link type that comes.
 */
public final class Bpf implements FrameFilter, Closeable {
  /** Each link type takes a program, and a file may claim any number. */
  private static final int MAX_LINK_TYPES = 256;

  /** Marks BSD loopback frames whose address family is big-endian. */
  private static final int BIG_ENDIAN = 1 << 16;

  /** A file has no netmask. With 0, as in tcpdump, "ip broadcast" is 255.255.255.255 or 0.0.0.0. */
  private static final int NETMASK = 0;

  private static final int WORD = Native.LONG_SIZE;

  private final String expression;
  private final Map<Integer, Optional<Memory>> programs = new HashMap<>();
  private final Memory header = new Memory(2L * WORD + 8);
  private final Memory data = new Memory(Link.DEFAULT_SNAPLEN);
  private final ByteBuffer headerBytes = header.getByteBuffer(0, header.size());
  private final ByteBuffer dataBytes = data.getByteBuffer(0, data.size());
  private String reason = "";
  private long unfiltered;

  private Bpf(String expression) {
    this.expression = expression;
  }

  /** Compiles an expression. It must make sense for Ethernet, or else for {@code likely}. */
  public static Bpf compile(String expression, Link likely) throws CaptureException {
    Libpcap.require();
    Bpf bpf = new Bpf(expression);
    if (bpf.program(Link.ETHERNET).isEmpty()
        && bpf.program(likely.type()).isEmpty()
        && bpf.program(Link.LINUX_SLL2).isEmpty()) {
      throw new BadFilterException(expression, bpf.reason);
    }
    return bpf;
  }

  @Override
  public boolean test(Frame frame) {
    int type = frame.link().type();
    if (type == Link.NULL && frame.captured() > 0 && frame.data()[frame.offset()] == 0) {
      type |= BIG_ENDIAN;
    }
    Optional<Memory> program = program(type);
    if (program.isEmpty()) {
      unfiltered++;
      return false;
    }
    int captured = Math.min(frame.captured(), dataBytes.capacity());
    dataBytes.put(0, frame.data(), frame.offset(), captured);
    headerBytes.putInt(2 * WORD, captured).putInt(2 * WORD + 4, (int) frame.length());
    return Libpcap.Direct.pcap_offline_filter(program.get(), header, data) != 0;
  }

  private Optional<Memory> program(int type) {
    Optional<Memory> program = programs.get(type);
    if (program == null) {
      if (programs.size() == MAX_LINK_TYPES) {
        return Optional.empty();
      }
      program = Optional.ofNullable(compileFor(type));
      programs.put(type, program);
    }
    return program;
  }

  /**
   * Compiles against an empty file in memory. Unlike with a dead handle, libpcap then maps the link
   * type itself, knows every system's number for IPv6, and refuses what only a kernel can test.
   */
  private @Nullable Memory compileFor(int type) {
    try (Memory file = new Memory(24)) {
      file.getByteBuffer(0, file.size())
          .order((type & BIG_ENDIAN) != 0 ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN)
          .putInt(0xa1b2c3d4)
          .putShort((short) 2)
          .putShort((short) 4)
          .putLong(0)
          .putInt(Link.DEFAULT_SNAPLEN)
          .putInt(type & 0xffff);
      Pointer stream = requireNonNull(Libc.fmemopen(file, new NativeLong(file.size()), "r"));
      byte[] error = new byte[256];
      Pointer handle = Libpcap.Direct.pcap_fopen_offline(stream, error);
      if (handle == null) {
        Libc.fclose(stream);
        reason = Native.toString(error);
        return null;
      }
      Memory program = new Memory(2L * Native.POINTER_SIZE);
      boolean compiled = Libpcap.Direct.pcap_compile(handle, program, expression, 1, NETMASK) == 0;
      if (!compiled) {
        reason = Libpcap.Direct.pcap_geterr(handle);
      }
      Libpcap.Direct.pcap_close(handle);
      return compiled ? program : null;
    }
  }

  /** Adds the count of frames that the expression could not be applied to. */
  @Override
  public void summarize(Summary summary) {
    summary.count(
        unfiltered,
        "packet(s) left out, as the BPF filter does not fit their link type (" + reason + ")");
  }

  @Override
  public void close() {
    programs.values().forEach(program -> program.ifPresent(Libpcap.Direct::pcap_freecode));
    programs.clear();
  }
}
