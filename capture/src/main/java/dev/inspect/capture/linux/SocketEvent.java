package dev.inspect.capture.linux;

import static dev.inspect.capture.Wire.u16;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a hook reports: a socket was opened or closed, or carried a packet between two ends.
 *
 * <pre>
 * | time 8 | cookie 8 | caller 8 | receiver 8 | source 16 | destination 16 | ports 4 |
 * | protocol 1 | address length 1 | kind 1 | listening 1 |
 * and, if the caller is known: | pid, parent's pid, ... 64 | name 16 | path, to its zero |
 * </pre>
 *
 * @param time in nanoseconds since 1970
 * @param cookie the kernel's number for the socket, which is never used again
 * @param id the packet's ends as the socket sees them
 * @param program the one whose system call it was, unless the kernel acted alone
 */
record SocketEvent(
    int kind, long time, long cookie, SocketId id, boolean listening, @Nullable Program program) {
  static final int OPENED = 1;
  static final int CLOSED = 2;
  static final int RECEIVED = 3;
  static final int SENT = 4;

  static final int TIME = 0;
  static final int COOKIE = 8;
  static final int CALLER = 16;
  static final int RECEIVER = 24;
  static final int SOURCE = 32;
  static final int DESTINATION = 48;
  static final int PORTS = 64;
  static final int PROTOCOL = 68;
  static final int ADDRESS_LENGTH = 69;
  static final int KIND = 70;
  static final int LISTENING = 71;
  static final int PIDS = 72;
  static final int NAME = PIDS + Integer.BYTES * (1 + Program.MAX_ANCESTORS);
  static final int PATH = NAME + 16;
  static final int MAX_BYTES = PATH + 256;

  /** {@code boot} is when the kernel's clock began, in nanoseconds since 1970. */
  static SocketEvent read(ByteBuffer ring, int at, int length, long boot) {
    byte[] bytes = new byte[length];
    ring.get(at, bytes);
    int size = bytes[ADDRESS_LENGTH];
    SocketId.End source = SocketId.End.of(bytes, SOURCE, size, u16(bytes, PORTS));
    SocketId.End destination = SocketId.End.of(bytes, DESTINATION, size, u16(bytes, PORTS + 2));
    boolean sent = bytes[KIND] == SENT;
    return new SocketEvent(
        bytes[KIND],
        boot + ring.getLong(at + TIME),
        ring.getLong(at + COOKIE),
        new SocketId(
            bytes[PROTOCOL] == SocketId.TCP,
            sent ? source : destination,
            sent ? destination : source),
        bytes[LISTENING] != 0,
        length > PIDS ? program(ring, at, bytes) : null);
  }

  private static Program program(ByteBuffer ring, int at, byte[] bytes) {
    List<Long> ancestors = new ArrayList<>();
    for (int i = PIDS + Integer.BYTES; i < NAME && ring.getInt(at + i) != 0; i += Integer.BYTES) {
      ancestors.add((long) ring.getInt(at + i));
    }
    // A path that fills its room has lost its last part, which is the one that counts.
    boolean whole = bytes.length < MAX_BYTES;
    return Program.of(
        ring.getInt(at + PIDS),
        Program.text(bytes, NAME, PATH),
        whole ? Program.text(bytes, PATH, bytes.length) : "",
        ancestors);
  }
}
