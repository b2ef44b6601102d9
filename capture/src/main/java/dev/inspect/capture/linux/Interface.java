package dev.inspect.capture.linux;

import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import dev.inspect.capture.CaptureException;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A network interface of the calling thread's namespace. Java's own list leaves out those without
 * an address, and reads another thread's namespace.
 *
 * @param flags Linux's IFF flags
 */
public record Interface(String name, int index, int flags, List<Assigned> addresses) {
  private static final int UP = 0x1;
  private static final int LOOPBACK = 0x8;
  private static final int RUNNING = 0x40;

  /** An address on an interface, with the length of its network's prefix. */
  public record Assigned(InetAddress address, int bits) {}

  public boolean up() {
    return (flags & UP) != 0;
  }

  /** Whether it is up and has a carrier. */
  public boolean running() {
    return (flags & RUNNING) != 0;
  }

  public boolean loopback() {
    return (flags & LOOPBACK) != 0;
  }

  /** The mask of its first IPv4 network, or 0 if that has no broadcast address. */
  public int netmask() {
    for (Assigned assigned : addresses) {
      if (assigned.address instanceof Inet4Address) {
        return assigned.bits > 0 && assigned.bits < 31 ? -1 << (32 - assigned.bits) : 0;
      }
    }
    return 0;
  }

  /** Finds one by its name, by one of its altnames, or else by its index. */
  public static @Nullable Interface find(String name) throws IOException {
    List<Interface> all = all();
    Interface found = named(name, all);
    if (found == null) {
      found = named(Altnames.resolve(name), all);
    }
    if (found == null && name.matches("[0-9]{1,9}")) {
      found = named(nameOf(Integer.parseInt(name)), all);
    }
    return found;
  }

  private static @Nullable Interface named(@Nullable String name, List<Interface> all) {
    return all.stream().filter(one -> one.name.equals(name)).findFirst().orElse(null);
  }

  public static @Nullable String nameOf(int index) {
    byte[] name = new byte[16];
    return Libc.if_indextoname(index, name) == null ? null : Native.toString(name);
  }

  /**
   * Lists them, from entries of {@code | next | name | flags | address | netmask |}, a word each.
   */
  public static List<Interface> all() throws IOException {
    long word = Native.POINTER_SIZE;
    Memory head = new Memory(word);
    if (Libc.getifaddrs(head) < 0) {
      throw new CaptureException(
          "cannot list the interfaces (" + Libc.error() + "): allow netlink sockets");
    }
    Map<String, Interface> found = new LinkedHashMap<>();
    try {
      for (Pointer entry = head.getPointer(0); entry != null; entry = entry.getPointer(0)) {
        // An IPv4 alias is called eth0:1.
        String name = entry.getPointer(word).getString(0).split(":", 2)[0];
        int flags = entry.getInt(2 * word);
        Interface owner =
            found.computeIfAbsent(
                name,
                key -> new Interface(key, Libc.if_nametoindex(key), flags, new ArrayList<>()));
        byte[] address = bytes(entry.getPointer(3 * word));
        if (address.length > 0) {
          int bits = BitSet.valueOf(bytes(entry.getPointer(4 * word))).cardinality();
          owner.addresses.add(new Assigned(InetAddress.getByAddress(address), bits));
        }
      }
    } finally {
      Libc.freeifaddrs(head.getPointer(0));
    }
    return List.copyOf(found.values());
  }

  private static byte[] bytes(@Nullable Pointer socketAddress) {
    if (socketAddress == null) {
      return new byte[0];
    }
    return switch (socketAddress.getShort(0)) {
      case Libc.AF_INET -> socketAddress.getByteArray(4, 4);
      case Libc.AF_INET6 -> socketAddress.getByteArray(8, 16);
      default -> new byte[0];
    };
  }
}
