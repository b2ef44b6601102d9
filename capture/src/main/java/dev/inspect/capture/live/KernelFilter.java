package dev.inspect.capture.live;

import com.sun.jna.Memory;
import com.sun.jna.Native;
import dev.inspect.capture.linux.Libc;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import org.pcap4j.core.BpfProgram.BpfCompileMode;
import org.pcap4j.core.NotOpenException;
import org.pcap4j.core.PcapHandle;
import org.pcap4j.core.PcapNativeException;

/**
 * Sets a capture socket's filter. libpcap compiles the program; we put a test in front that drops
 * loopback's outgoing copy of each packet. That halves the work on lo, and makes the kernel's count
 * of drops a count of packets.
 */
final class KernelFilter {
  private static final int ATTACH_FILTER = 26;
  private static final int GET_FILTER = ATTACH_FILTER;
  private static final int INSTRUCTION = 8;
  private static final int MAX_INSTRUCTIONS = 4096;
  private static final int LOAD = 0x20;
  private static final int JUMP_IF_EQUAL = 0x15;
  private static final int RETURN = 0x06;
  private static final int PACKET_TYPE = -0x1000 + 4;
  private static final int HARDWARE_TYPE = -0x1000 + 28;
  private static final int OUTGOING = 4;
  private static final int LOOPBACK = 772;

  private KernelFilter() {}

  /** The netmask tells "ip broadcast" which addresses to take. */
  static void set(PcapHandle handle, int socket, int netmask, String prefilter, String filter)
      throws IOException, NotOpenException, PcapNativeException {
    var mask =
        (Inet4Address) InetAddress.getByAddress(ByteBuffer.allocate(4).putInt(netmask).array());
    try {
      // Alone first, so that the error is about the user's own words.
      handle.compileFilter(filter, BpfCompileMode.OPTIMIZE, mask).free();
    } catch (PcapNativeException e) {
      throw new BadFilterException(filter, String.valueOf(e.getMessage()));
    }
    boolean both = !prefilter.isEmpty() && !filter.isBlank();
    handle.setFilter(
        both ? "(" + prefilter + ") and (" + filter + ")" : prefilter + filter,
        BpfCompileMode.OPTIMIZE,
        mask);
    try (Memory program = new Memory((long) INSTRUCTION * (MAX_INSTRUCTIONS + 5))) {
      ByteBuffer code = program.getByteBuffer(0, program.size());
      put(code, LOAD, 0, PACKET_TYPE);
      put(code, JUMP_IF_EQUAL, 3, OUTGOING);
      put(code, LOAD, 0, HARDWARE_TYPE);
      put(code, JUMP_IF_EQUAL, 1, LOOPBACK);
      put(code, RETURN, 0, 0);
      int[] count = {MAX_INSTRUCTIONS};
      Libc.getsockopt(socket, Libc.SOL_SOCKET, GET_FILTER, program.share(code.position()), count);
      if (count[0] == 0 || count[0] == MAX_INSTRUCTIONS) {
        // The kernel refused the program, so libpcap runs it, on what our test lets through.
        put(code, RETURN, 0, -1);
        count[0] = 0;
      } else {
        // libpcap would run its copy on the first block too, where "inbound" rejects everything.
        handle.setFilter("", BpfCompileMode.OPTIMIZE);
      }
      if (!attach(socket, program, code.position() / INSTRUCTION + count[0])) {
        throw new BadFilterException(filter, "the kernel refuses it: " + Libc.error());
      }
    }
  }

  /** Lets nothing more in, so that what is in the ring can be read to its end. */
  static void shut(int socket) {
    try (Memory program = new Memory(INSTRUCTION)) {
      put(program.getByteBuffer(0, INSTRUCTION), RETURN, 0, 0);
      attach(socket, program, 1);
    }
  }

  private static void put(ByteBuffer code, int operation, int skipIfFalse, int value) {
    code.putShort((short) operation).put((byte) 0).put((byte) skipIfFalse).putInt(value);
  }

  private static boolean attach(int socket, Memory program, int count) {
    try (Memory header = new Memory(2L * Native.POINTER_SIZE)) {
      header.setShort(0, (short) count);
      header.setPointer(Native.POINTER_SIZE, program);
      return Libc.setsockopt(socket, Libc.SOL_SOCKET, ATTACH_FILTER, header, (int) header.size())
          == 0;
    }
  }
}
