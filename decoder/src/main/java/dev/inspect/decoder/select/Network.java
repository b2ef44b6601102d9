package dev.inspect.decoder.select;

import dev.inspect.decoder.text.Addresses;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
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
    byte[] address = literal(parts[0]);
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

  /** Returns the bytes of an address, which may have brackets and a zone, or null if it is none. */
  public static byte @Nullable [] literal(String text) {
    int zone = text.indexOf('%');
    int start = text.startsWith("[") ? 1 : 0;
    String bare =
        text.substring(start, zone >= 0 ? zone : text.length() - (text.endsWith("]") ? 1 : 0));
    return bare.indexOf(':') < 0 ? ipv4(bare) : ipv6(bare);
  }

  private static byte @Nullable [] ipv4(String text) {
    byte[] bytes = new byte[4];
    int at = 0;
    for (int i = 0; i < bytes.length; i++) {
      int start = at;
      int value = 0;
      for (;
          at < text.length() && at < start + 3 && text.charAt(at) >= '0' && text.charAt(at) <= '9';
          at++) {
        value = 10 * value + text.charAt(at) - '0';
      }
      boolean ended = i == bytes.length - 1 ? at == text.length() : text.startsWith(".", at);
      if (at++ == start || value > 255 || !ended) {
        return null;
      }
      bytes[i] = (byte) value;
    }
    return bytes;
  }

  /** Java takes text in brackets for an IPv6 literal, and so never looks it up. */
  private static byte @Nullable [] ipv6(String text) {
    for (int i = 0; i < text.length(); i++) {
      if ("0123456789abcdefABCDEF:.".indexOf(text.charAt(i)) < 0) {
        return null;
      }
    }
    try {
      byte[] bytes = InetAddress.getByName("[" + text + "]").getAddress();
      if (bytes.length == 4) {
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
}
