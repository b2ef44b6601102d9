package dev.inspect.capture.linux;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Reads the kernel's socket tables, and which process holds each socket, from /proc. */
final class ProcFiles {
  private static final String SOCKET = "socket:[";

  private ProcFiles() {}

  /** Adds one table of the calling thread's namespace to {@code sockets}, up to {@code limit}. */
  static void sockets(
      SockDiag.Request request, boolean ipv6, int limit, List<KernelSocket> sockets) {
    boolean tcp = request.tcp();
    Path table = Path.of("/proc/thread-self/net", (tcp ? "tcp" : "udp") + (ipv6 ? "6" : ""));
    try (BufferedReader lines = Files.newBufferedReader(table, US_ASCII)) {
      lines.readLine();
      for (String line = lines.readLine();
          line != null && sockets.size() < limit;
          line = lines.readLine()) {
        // number, local, remote, state, queues, timer, retransmits, uid, timeout, inode
        String[] columns = line.strip().split(" +", 11);
        SocketId id = new SocketId(tcp, end(columns[1]), end(columns[2]));
        KernelSocket socket =
            new KernelSocket(
                id,
                Integer.parseInt(columns[3], 16),
                Long.parseLong(columns[9]),
                0,
                false,
                Long.parseLong(columns[7]),
                Long.parseLong(columns[4].substring(columns[4].indexOf(':') + 1), 16),
                KernelSocket.UNKNOWN,
                0);
        if (request.matches(socket)) {
          sockets.add(socket);
        }
      }
    } catch (IOException expected) {
      // A kernel without IPv6 has no tables for it.
    }
  }

  /** How many datagrams have found a socket's buffer full in this namespace, over IPv4 and IPv6. */
  static long receiveBufferErrors() {
    long errors = 0;
    try {
      // A line of names, then one of values.
      List<List<String>> udp =
          Files.readAllLines(Path.of("/proc/thread-self/net/snmp"), US_ASCII).stream()
              .filter(line -> line.startsWith("Udp: "))
              .map(line -> List.of(line.split(" ", -1)))
              .toList();
      int column = udp.size() == 2 ? udp.get(0).indexOf("RcvbufErrors") : -1;
      errors += column < 0 ? 0 : Long.parseLong(udp.get(1).get(column));
      for (String line : Files.readAllLines(Path.of("/proc/thread-self/net/snmp6"), US_ASCII)) {
        if (line.startsWith("Udp6RcvbufErrors")) {
          errors += Long.parseLong(line.substring(line.indexOf('\t') + 1));
        }
      }
    } catch (IOException expected) {
      // A kernel without IPv6 has no counters for it.
    }
    return errors;
  }

  /** Parses {@code 0100007F:1F90}, whose address is 32-bit words in this machine's byte order. */
  private static SocketId.End end(String text) {
    int colon = text.indexOf(':');
    byte[] address = new byte[colon / 2];
    ByteBuffer words = ByteBuffer.wrap(address).order(ByteOrder.nativeOrder());
    for (int at = 0; at < colon; at += 8) {
      words.putInt(Integer.parseUnsignedInt(text, at, at + 8, 16));
    }
    return SocketId.End.of(
        address, 0, address.length, Integer.parseInt(text.substring(colon + 1), 16));
  }

  /** Returns the processes that hold each of these inodes, as far as we may see them. */
  static Map<Long, List<Program>> holders(Set<Long> inodes) {
    Map<Long, List<Program>> holders = new HashMap<>();
    for (Path process : processes()) {
      Program program = null;
      for (Path descriptor : list(process.resolve("fd"), "*")) {
        try {
          String target = Files.readSymbolicLink(descriptor).toString();
          long inode =
              target.startsWith(SOCKET)
                  ? Long.parseLong(target, SOCKET.length(), target.length() - 1, 10)
                  : 0;
          if (inodes.contains(inode)) {
            program = program == null ? program(process) : program;
            holders.computeIfAbsent(inode, unused -> new ArrayList<>()).add(program);
          }
        } catch (IOException expected) {
          // It was closed meanwhile.
        }
      }
    }
    return holders;
  }

  /** Whether a process shares our network namespace, but is outside our cgroup namespace. */
  static boolean hasNeighbourOutsideCgroup() {
    for (Path process : processes()) {
      try {
        if (start(process.resolve("cgroup")).contains("0::/..")
            && Files.isSameFile(process.resolve("ns/net"), Path.of("/proc/thread-self/ns/net"))) {
          return true;
        }
      } catch (IOException expected) {
        // The process has ended, or is not ours to see.
      }
    }
    return false;
  }

  private static List<Path> processes() {
    return list(Path.of("/proc"), "[0-9]*");
  }

  private static List<Path> list(Path folder, String glob) {
    List<Path> entries = new ArrayList<>();
    try (DirectoryStream<Path> stream = Files.newDirectoryStream(folder, glob)) {
      stream.forEach(entries::add);
    } catch (IOException | DirectoryIteratorException expected) {
      // The process has ended, or is not ours to see.
    }
    return entries;
  }

  private static Program program(Path process) throws IOException {
    long pid = Long.parseLong(String.valueOf(process.getFileName()));
    List<Long> ancestors = new ArrayList<>();
    for (long id = parent(pid); id != 0 && ancestors.size() < Program.MAX_ANCESTORS; ) {
      ancestors.add(id);
      id = parent(id);
    }
    String name = start(process.resolve("comm")).stripTrailing();
    return Program.of(pid, name, start(process.resolve("cmdline")), ancestors);
  }

  private static long parent(long pid) {
    try {
      // pid (name, which may hold anything) state parent
      String stat = start(Path.of("/proc/" + pid + "/stat"));
      String[] columns = stat.substring(stat.lastIndexOf(')') + 1).split(" ", 4);
      return columns.length < 4 ? 0 : Long.parseLong(columns[2]);
    } catch (IOException e) {
      return 0;
    }
  }

  /** Returns a file's text, up to its first zero byte. */
  private static String start(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(1024);
      return Program.text(bytes, 0, bytes.length);
    }
  }
}
