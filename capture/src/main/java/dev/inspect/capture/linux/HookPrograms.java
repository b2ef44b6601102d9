package dev.inspect.capture.linux;

import static dev.inspect.capture.linux.ebpf.Assembler.Condition.ABOVE;
import static dev.inspect.capture.linux.ebpf.Assembler.Condition.BELOW;
import static dev.inspect.capture.linux.ebpf.Assembler.Condition.EQUAL;
import static dev.inspect.capture.linux.ebpf.Assembler.Condition.UNEQUAL;
import static dev.inspect.capture.linux.ebpf.Assembler.Register.FRAME;
import static dev.inspect.capture.linux.ebpf.Assembler.Register.R0;
import static dev.inspect.capture.linux.ebpf.Assembler.Register.R1;
import static dev.inspect.capture.linux.ebpf.Assembler.Register.R2;
import static dev.inspect.capture.linux.ebpf.Assembler.Register.R3;
import static dev.inspect.capture.linux.ebpf.Assembler.Register.R4;
import static dev.inspect.capture.linux.ebpf.Assembler.Register.R6;
import static dev.inspect.capture.linux.ebpf.Assembler.Register.R7;
import static dev.inspect.capture.linux.ebpf.Assembler.Register.R8;
import static dev.inspect.capture.linux.ebpf.Assembler.Register.R9;
import static dev.inspect.capture.linux.ebpf.Assembler.Width.U16;
import static dev.inspect.capture.linux.ebpf.Assembler.Width.U32;
import static dev.inspect.capture.linux.ebpf.Assembler.Width.U64;
import static dev.inspect.capture.linux.ebpf.Assembler.Width.U8;

import dev.inspect.capture.linux.ebpf.Assembler;
import dev.inspect.capture.linux.ebpf.Assembler.Helper;
import dev.inspect.capture.linux.ebpf.Assembler.Label;
import dev.inspect.capture.linux.ebpf.Assembler.Register;
import dev.inspect.capture.linux.ebpf.KernelTypes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * The eBPF programs that report {@link SocketEvent}s for the TCP and UDP sockets of the calling
 * thread's network namespace. Each builds its event on the stack, and only reads all else.
 *
 * <p>Packets are hooked, and not bind or connect, as only a packet tells the port that the kernel
 * chose, which of several sockets on a port got it, and its addresses after NAT.
 */
final class HookPrograms {
  /** The key of what was reported already: a packet's ends, and the socket if it is a receiver. */
  static final int KEY_BYTES = SocketEvent.PIDS - SocketEvent.RECEIVER;

  /** Its value: the socket and the caller. When either changes, the ends are reported again. */
  static final int VALUE_BYTES = SocketEvent.RECEIVER - SocketEvent.COOKIE;

  private static final int SCRATCH = -8;
  private static final int EVENT = SCRATCH - SocketEvent.MAX_BYTES;
  private static final int MAX_PID_NAMESPACES = 8;
  private static final int NO_WAKEUP = 1;

  // In struct __sk_buff and struct bpf_sock, which are the same in every kernel.
  private static final int PACKET_PROTOCOL = 16;
  private static final int PACKET_SOCKET = 168;
  private static final int SOCKET_TYPE = 8;
  private static final int SOCKET_PROTOCOL = 12;
  private static final int SOCKET_STATE = 72;
  private static final int RAW = 3;
  private static final int IPV4_SWAPPED = 0x0008;

  private final KernelTypes types = new KernelTypes();
  private final int network = namespace("net");
  private final int pids = namespace("pid");
  private final int ring;
  private final int reported;
  private final int lost;

  /** Takes the descriptors of the maps. */
  HookPrograms(int ring, int reported, int lost) throws IOException {
    this.ring = ring;
    this.reported = reported;
    this.lost = lost;
  }

  private static int namespace(String kind) throws IOException {
    Path file = Path.of("/proc/thread-self/ns", kind);
    return ((Number) Files.getAttribute(file, "unix:ino")).intValue();
  }

  /** For a socket that is {@code OPENED} or {@code CLOSED}. */
  Assembler socket(int kind) throws IOException {
    Assembler code = new Assembler();
    Label done = new Label();
    code.move(R6, R1);
    begin(code, kind, R6, done);
    requireOurNetwork(code, R6, done);
    code.move(R1, R6).call(Helper.GET_SOCKET_COOKIE);
    code.store(U64, FRAME, EVENT + SocketEvent.COOKIE, R0);
    code.move(R9, SocketEvent.PIDS);
    if (kind == SocketEvent.OPENED) {
      describeCaller(code);
    }
    report(code, done);
    return code.place(done);
  }

  /** For a packet that is {@code RECEIVED} or {@code SENT}. */
  Assembler packet(int kind) throws IOException {
    Assembler code = new Assembler();
    Label done = new Label();
    Label fresh = new Label();
    Label connection = new Label();
    code.move(R6, R1).load(U64, R1, R6, PACKET_SOCKET).jumpIf(R1, EQUAL, 0, done);
    code.call(Helper.SK_FULLSOCK).jumpIf(R0, EQUAL, 0, done).move(R8, R0);
    begin(code, kind, R8, done);
    code.follow(U64, R7, R6, types.offset("sk_buff", "sk"));
    requireOurNetwork(code, R7, done);
    readEnds(code, done);
    code.move(R1, R6).call(Helper.GET_SOCKET_COOKIE);
    code.store(U64, FRAME, EVENT + SocketEvent.COOKIE, R0);

    // A listener sees only handshakes, and each may start a new connection between old ends.
    code.load(U32, R1, R8, SOCKET_STATE).jumpIf(R1, UNEQUAL, KernelSocket.LISTEN, connection);
    code.store(U8, FRAME, EVENT + SocketEvent.LISTENING, 1).jump(fresh).place(connection);
    if (kind == SocketEvent.SENT) {
      findCaller(code);
    } else {
      code.store(U64, FRAME, EVENT + SocketEvent.RECEIVER, R0);
    }
    code.moveMap(R1, reported).address(R2, FRAME, EVENT + SocketEvent.RECEIVER);
    code.call(Helper.MAP_LOOKUP_ELEM).jumpIf(R0, EQUAL, 0, fresh);
    code.load(U64, R1, R0, 0).load(U64, R2, FRAME, EVENT + SocketEvent.COOKIE);
    code.jumpIf(R1, UNEQUAL, R2, fresh);
    code.load(U64, R2, FRAME, EVENT + SocketEvent.CALLER).jumpIf(R2, EQUAL, 0, done);
    code.load(U64, R1, R0, Long.BYTES).jumpIf(R1, EQUAL, R2, done);

    code.place(fresh).move(R9, SocketEvent.PIDS);
    if (kind == SocketEvent.SENT) {
      Label described = new Label();
      code.load(U64, R1, FRAME, EVENT + SocketEvent.CALLER).jumpIf(R1, EQUAL, 0, described);
      describeCaller(code);
      code.place(described);
    }
    report(code, done);
    code.load(U8, R1, FRAME, EVENT + SocketEvent.LISTENING).jumpIf(R1, UNEQUAL, 0, done);
    code.moveMap(R1, reported).address(R2, FRAME, EVENT + SocketEvent.RECEIVER);
    code.address(R3, FRAME, EVENT + SocketEvent.COOKIE).move(R4, 0).call(Helper.MAP_UPDATE_ELEM);
    return code.place(done);
  }

  /** Starts the event, unless the socket is neither TCP's nor UDP's. */
  private static void begin(Assembler code, int kind, Register socket, Label done) {
    Label wanted = new Label();
    code.load(U32, R1, socket, SOCKET_TYPE).jumpIf(R1, EQUAL, RAW, done);
    code.load(U32, R1, socket, SOCKET_PROTOCOL).jumpIf(R1, EQUAL, SocketId.TCP, wanted);
    code.jumpIf(R1, UNEQUAL, SocketId.UDP, done).place(wanted);
    clear(code, 0, SocketEvent.PIDS);
    code.store(U8, FRAME, EVENT + SocketEvent.PROTOCOL, R1);
    code.store(U8, FRAME, EVENT + SocketEvent.KIND, kind);
  }

  private static void clear(Assembler code, int from, int to) {
    for (int at = from; at < to; at += Long.BYTES) {
      code.store(U64, FRAME, EVENT + at, 0);
    }
  }

  private void requireOurNetwork(Assembler code, Register socket, Label done) throws IOException {
    int net = types.offset("sock", "__sk_common.skc_net.net");
    code.follow(U32, R0, socket, net, types.offset("net", "ns.inum"));
    code.jumpIf32(R0, UNEQUAL, network, done);
  }

  /** Copies the addresses and ports of the packet in R6, which begins at its IP header. */
  private void readEnds(Assembler code, Label done) throws IOException {
    Label six = new Label();
    Label ports = new Label();
    code.load(U32, R1, R6, PACKET_PROTOCOL).jumpIf(R1, UNEQUAL, IPV4_SWAPPED, six);
    copy(code.move(R2, 12), SocketEvent.SOURCE, 4, done);
    copy(code.move(R2, 16), SocketEvent.DESTINATION, 4, done);
    code.store(U8, FRAME, EVENT + SocketEvent.ADDRESS_LENGTH, 4).jump(ports).place(six);
    copy(code.move(R2, 8), SocketEvent.SOURCE, 32, done);
    code.store(U8, FRAME, EVENT + SocketEvent.ADDRESS_LENGTH, 16).place(ports);
    code.follow(U16, R9, R6, types.offset("sk_buff", "network_header"));
    code.follow(U16, R2, R6, types.offset("sk_buff", "transport_header")).subtract(R2, R9);
    copy(code, SocketEvent.PORTS, 4, done);
  }

  /** Copies from the packet's offset in R2. */
  private static void copy(Assembler code, int field, int length, Label done) {
    code.move(R1, R6).address(R3, FRAME, EVENT + field).move(R4, length);
    code.call(Helper.SKB_LOAD_BYTES).jumpIf(R0, UNEQUAL, 0, done);
  }

  /**
   * Notes the running process, if it is the one that sends on the socket in R7. For UDP it always
   * is. TCP also sends from timers and interrupts, on any task's time, but never while a system
   * call holds the socket's lock.
   */
  private void findCaller(Assembler code) throws IOException {
    Label called = new Label();
    Label unknown = new Label();
    code.load(U8, R1, FRAME, EVENT + SocketEvent.PROTOCOL).jumpIf(R1, EQUAL, SocketId.UDP, called);
    code.follow(U32, R0, R7, types.offset("sock", "sk_lock.owned")).jumpIf(R0, EQUAL, 0, unknown);
    code.place(called).call(Helper.GET_CURRENT_TASK).move(R9, R0);
    // The kernel's own threads have no memory map.
    code.follow(U64, R0, R9, task("mm")).jumpIf(R0, EQUAL, 0, unknown);
    code.follow(U32, R0, R9, task("tgid")).store(U64, FRAME, EVENT + SocketEvent.CALLER, R0);
    code.place(unknown);
  }

  /**
   * Adds the running process to the event, and leaves the event's length in R9. It is read here as
   * it may have ended before /proc could be asked, and from its first thread, as the others (dig's,
   * Java's) have names of their own.
   */
  private void describeCaller(Assembler code) throws IOException {
    Label bounded = new Label();
    clear(code, SocketEvent.PIDS, SocketEvent.MAX_BYTES);
    code.call(Helper.GET_CURRENT_TASK).move(R6, R0).follow(U64, R7, R6, task("group_leader"));
    code.address(R1, FRAME, EVENT + SocketEvent.NAME).move(R2, SocketEvent.PATH - SocketEvent.NAME);
    code.address(R3, R7, task("comm")).call(Helper.PROBE_READ_KERNEL);
    readPids(code);
    int room = SocketEvent.MAX_BYTES - SocketEvent.PATH;
    code.follow(U64, R3, R6, task("mm"), types.offset("mm_struct", "arg_start"));
    code.address(R1, FRAME, EVENT + SocketEvent.PATH).move(R2, room);
    code.call(Helper.PROBE_READ_USER_STR).move(R9, SocketEvent.PATH);
    code.jumpIf(R0, ABOVE, room, bounded).add(R9, R0).place(bounded);
  }

  /** Adds the ids of the process in R7 and of its ancestors, as our pid namespace has them. */
  private void readPids(Assembler code) throws IOException {
    int level = types.offset("pid", "level");
    int numbers = types.offset("pid", "numbers");
    int size = types.size("upid");
    Label found = new Label();
    Label done = new Label();
    // A process has an id at each level from the machine's namespace down to its own. R8 is ours.
    code.follow(U64, R9, R7, task("thread_pid"));
    for (int i = 0; i < MAX_PID_NAMESPACES; i++) {
      code.move(R8, i).follow(U32, R0, R9, level).jumpIf(R0, BELOW, i, done);
      int namespace = numbers + i * size + types.offset("upid", "ns");
      code.follow(U32, R0, R9, namespace, types.offset("pid_namespace", "ns.inum"));
      code.jumpIf32(R0, EQUAL, pids, found);
    }
    code.jump(done).place(found);
    for (int at = SocketEvent.PIDS; at < SocketEvent.NAME; at += Integer.BYTES) {
      code.follow(U64, R9, R7, task("thread_pid"));
      code.follow(U32, R0, R9, level).jumpIf(R0, BELOW, R8, done);
      code.move(R0, R8).multiply(R0, size).add(R9, R0);
      code.follow(U32, R0, R9, numbers + types.offset("upid", "nr")).jumpIf(R0, EQUAL, 0, done);
      code.store(U32, FRAME, EVENT + at, R0);
      code.follow(U64, R7, R7, task("real_parent"), task("group_leader"));
    }
    code.place(done);
  }

  /**
   * Puts R9 bytes of the event in the ring. If that is full, counts it and goes to {@code done}.
   */
  private void report(Assembler code, Label done) {
    Label sent = new Label();
    code.call(Helper.KTIME_GET_NS).store(U64, FRAME, EVENT + SocketEvent.TIME, R0);
    code.moveMap(R1, ring).address(R2, FRAME, EVENT).move(R3, R9).move(R4, NO_WAKEUP);
    code.call(Helper.RINGBUF_OUTPUT).jumpIf(R0, EQUAL, 0, sent);
    code.store(U64, FRAME, SCRATCH, 0).moveMap(R1, lost).address(R2, FRAME, SCRATCH);
    code.call(Helper.MAP_LOOKUP_ELEM).jumpIf(R0, EQUAL, 0, done);
    code.move(R1, 1).addAtomically(R0, R1).jump(done).place(sent);
  }

  private int task(String field) throws IOException {
    return types.offset("task_struct", field);
  }
}
