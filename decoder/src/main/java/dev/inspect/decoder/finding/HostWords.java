package dev.inspect.decoder.finding;

import dev.inspect.capture.linux.HostSocket;
import dev.inspect.capture.linux.Program;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.text.Addresses;
import dev.inspect.decoder.text.Buffer;
import dev.inspect.decoder.text.Escapes;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.List;

/** Translates between flows, the host's sockets and the words of a finding. */
final class HostWords {
  private HostWords() {}

  static InetSocketAddress end(Flow flow, Side side) {
    byte[] address = new byte[16];
    int length = flow.address(side, address);
    try {
      return new InetSocketAddress(
          InetAddress.getByAddress(Arrays.copyOf(address, length)), flow.port(side));
    } catch (UnknownHostException e) {
      throw new IllegalStateException("an address of " + length + " bytes", e);
    }
  }

  static String endpoint(InetSocketAddress end) {
    byte[] address = end.getAddress().getAddress();
    Buffer text = new Buffer(64);
    Addresses.endpoint(text, address, 0, address.length, end.getPort());
    return text.toString();
  }

  /** Such as {@code node (pid 812)}. A program chooses its own name, so it is escaped. */
  static String holder(HostSocket socket) {
    List<Program> holders = socket.holders();
    if (holders.isEmpty()) {
      return "a program of uid " + socket.uid() + " (sudo and --processes may name it)";
    }
    Program first = holders.get(0);
    String more = holders.size() == 1 ? "" : " and " + (holders.size() - 1) + " more";
    return Escapes.oneLine(first.name()) + " (pid " + first.pid() + more + ")";
  }
}
