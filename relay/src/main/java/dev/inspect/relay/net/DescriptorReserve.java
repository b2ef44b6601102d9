package dev.inspect.relay.net;

import dev.inspect.capture.Jars;
import io.netty.channel.unix.Errors;
import io.netty.channel.unix.Socket;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Keeps the process alive when clients use up its descriptors. Java opens many files only when it
 * first needs them, and a class that then finds no descriptor is broken for good.
 */
public final class DescriptorReserve {
  /** How many are kept from clients, for Java and for the output's files. */
  private static final int RESERVE = 8;

  private static final int LIMIT = readLimit();

  private DescriptorReserve() {}

  /** Opens now what is sure to be needed later. */
  public static void prepare() {
    Jars.openAll();
    var unusedRules = ZoneId.systemDefault().getRules();
  }

  /** Closes a new socket and throws if it is in the reserve. Linux gives the lowest free number. */
  public static Socket outsideReserve(Socket socket) throws IOException {
    if (socket.intValue() >= LIMIT - RESERVE) {
      Sockets.close(socket);
      throw Errors.newIOException("socket", -Errno.OUT_OF_FILES.number);
    }
    return socket;
  }

  private static int readLimit() {
    try {
      String limits = Files.readString(Path.of("/proc/self/limits"));
      Matcher soft = Pattern.compile("Max open files +([0-9]{1,9}) ").matcher(limits);
      return soft.find() ? Integer.parseInt(soft.group(1)) : Integer.MAX_VALUE;
    } catch (IOException e) {
      return Integer.MAX_VALUE;
    }
  }
}
