package dev.inspect.decoder.select;

import dev.inspect.decoder.text.Addresses;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A host or a network: {@code 10.0.0.1}, {@code 10.0.0.0/8}, {@code fd00::/16}. */
public final class Network {
  private final byte[] address;
  private final int bits;

  private Network(byte[] address, int bits) {
    this.address = address;
    this.bits = bits;
    for (int i = 0; i < address.length; i++) {
      address[i] = (byte) (address[i] & mask(i));
    }
  }

  /** Parses an address, never a name, or throws an {@link IllegalArgumentException}. */
  public static Network parse(String text) {
    String[] parts = text.strip().split("/", 2);
    byte[] address = address(parts[0].replaceAll("^\\[|(%.*|])$", ""));
    if (address == null) {
      throw new IllegalArgumentException(
          "'" + text + "' is not an IP address: write one such as 10.0.0.1, 10.0.0.0/8 or ::1");
    }
    int most = 8 * address.length;
    if (parts.length == 2
        && !(parts[1].matches("[0-9]{1,3}") && Integer.parseInt(parts[1]) <= most)) {
      throw new IllegalArgumentException(
          "'" + text + "' has a bad prefix: use 0 to " + most + " bits");
    }
    return new Network(address, parts.length == 2 ? Integer.parseInt(parts[1]) : most);
  }

  /** Java takes text in brackets for an IPv6 literal, and so never looks it up. */
  private static byte @Nullable [] address(String text) {
    boolean six = text.contains(":");
    if (!(six ? Forms.IPV6 : Forms.IPV4).matcher(text).matches()) {
      return null;
    }
    try {
      byte[] bytes =
          InetAddress.getByName(six ? "[" + text + "]" : "[::ffff:" + text + "]").getAddress();
      if (six && bytes.length == 4) {
        return ByteBuffer.allocate(16).putLong(0).putInt(0xffff).put(bytes).array();
      }
      return bytes;
    } catch (UnknownHostException e) {
      return null;
    }
  }

  /** Its first address. */
  public byte[] address() {
    return address.clone();
  }

  /** The length of its prefix. */
  public int bits() {
    return bits;
  }

  private int mask(int index) {
    return 0xff00 >> Math.max(0, Math.min(8, bits - 8 * index)) & 0xff;
  }

  boolean contains(byte[] data, int at, int length) {
    if (length != address.length) {
      return false;
    }
    for (int i = 0; i < length; i++) {
      if (((data[at + i] ^ address[i]) & mask(i)) != 0) {
        return false;
      }
    }
    return true;
  }

  @Override
  public String toString() {
    return Addresses.ip(address, 0, address.length) + "/" + bits;
  }

  /** Apart, so that a run which parses no address compiles no pattern. */
  private static final class Forms {
    static final Pattern IPV4 = Pattern.compile("[0-9]{1,3}(\\.[0-9]{1,3}){3}");
    static final Pattern IPV6 = Pattern.compile("[0-9a-fA-F:.]+");
  }
}
