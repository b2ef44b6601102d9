package dev.inspect.capture.linux;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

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

  /** Returns the inode of each socket in the calling thread's namespace, up to {@code limit}. */
  static Map<SocketId, Long> sockets(int limit) {
    Map<SocketId, Long> sockets = new HashMap<>();
    for (String table : List.of("udp", "udp6", "tcp", "tcp6")) {
      try (BufferedReader lines =
          Files.newBufferedReader(Path.of("/proc/thread-self/net", table), US_ASCII)) {
        lines.readLine();
        for (String line = lines.readLine();
            line != null && sockets.size() < limit;
            line = lines.readLine()) {
          // number, local, remote, state, queues, timer, retransmits, uid, timeout, inode
          String[] columns = line.strip().split(" +", 11);
          long inode = Long.parseLong(columns[9]);
          if (inode != 0) {
            SocketId.End remote = end(columns[2]);
            sockets.put(
                new SocketId(
                    table.startsWith("tcp"),
                    end(columns[1]),
                    remote.port() == 0 ? SocketId.End.ANY : remote),
                inode);
          }
        }
      } catch (IOException expected) {
        // A kernel without IPv6 has no tables for it.
      }
    }
    return sockets;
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
    for (Path process : list(Path.of("/proc"), "[0-9]*")) {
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
    String path = start(process.resolve("cmdline")).split("\0", 2)[0];
    return new Program(
        Long.parseLong(String.valueOf(process.getFileName())),
        start(process.resolve("comm")).stripTrailing(),
        path.substring(path.lastIndexOf('/') + 1));
  }

  private static String start(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return new String(in.readNBytes(1024), UTF_8);
    }
  }
}
