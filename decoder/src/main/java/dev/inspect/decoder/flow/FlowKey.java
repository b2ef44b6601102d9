package dev.inspect.decoder.flow;

import dev.inspect.decoder.packet.Endpoints;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * What tells flows apart. The lower endpoint comes first, so both directions have one key; the
 * order is that of the Community ID.
 */
final class FlowKey {
  private static final VarHandle LONG =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);
  private static final VarHandle INT =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);

  /** How many multipliers {@link #hash} takes. */
  static final int WORDS = 13;

  private long lowerHead;
  private long lowerTail;
  private long upperHead;
  private long upperTail;
  private long scope;
  private int ports;
  private byte addressLength;
  private boolean tcp;

  /** Takes a packet's endpoints, and returns whether its sender is the lower one. */
  boolean set(Endpoints ends, long scope) {
    byte[] data = ends.data();
    boolean six = ends.addressLength() == 16;
    long fromHead = six ? (long) LONG.get(data, ends.source()) : 0;
    long toHead = six ? (long) LONG.get(data, ends.destination()) : 0;
    long fromTail = tail(data, ends.source(), six);
    long toTail = tail(data, ends.destination(), six);
    int order =
        fromHead != toHead
            ? Long.compareUnsigned(fromHead, toHead)
            : Long.compareUnsigned(fromTail, toTail);
    // A later fragment has no ports.
    int from = Math.max(0, ends.sourcePort());
    int to = Math.max(0, ends.destinationPort());
    boolean lower = order == 0 ? from <= to : order < 0;
    lowerHead = lower ? fromHead : toHead;
    lowerTail = lower ? fromTail : toTail;
    upperHead = lower ? toHead : fromHead;
    upperTail = lower ? toTail : fromTail;
    ports = lower ? (from << 16) | to : (to << 16) | from;
    this.scope = scope;
    addressLength = (byte) ends.addressLength();
    tcp = ends.protocol() == Endpoints.TCP;
    return lower;
  }

  private static long tail(byte[] data, int at, boolean six) {
    return six ? (long) LONG.get(data, at + 8) : Integer.toUnsignedLong((int) INT.get(data, at));
  }

  FlowKey copy() {
    FlowKey copy = new FlowKey();
    copy.lowerHead = lowerHead;
    copy.lowerTail = lowerTail;
    copy.upperHead = upperHead;
    copy.upperTail = upperTail;
    copy.scope = scope;
    copy.ports = ports;
    copy.addressLength = addressLength;
    copy.tcp = tcp;
    return copy;
  }

  /** Whether all but the addresses and ports are the same. */
  boolean isLike(FlowKey other) {
    return scope == other.scope && addressLength == other.addressLength && tcp == other.tcp;
  }

  boolean matches(FlowKey other) {
    return ports == other.ports && matchesHosts(other);
  }

  boolean matchesHosts(FlowKey other) {
    return lowerTail == other.lowerTail
        && upperTail == other.upperTail
        && lowerHead == other.lowerHead
        && upperHead == other.upperHead
        && isLike(other);
  }

  /**
   * Vector multiply-shift, which is strongly universal: without the random multipliers, nobody can
   * choose keys that collide more than chance has them.
   */
  int hash(long[] random) {
    long sum =
        random[0]
            + random[1] * Integer.toUnsignedLong(ports)
            + random[2] * (addressLength + (tcp ? 1 : 0))
            + halves(random, 3, lowerHead)
            + halves(random, 5, lowerTail)
            + halves(random, 7, upperHead)
            + halves(random, 9, upperTail)
            + halves(random, 11, scope);
    return (int) (sum >>> 32);
  }

  private static long halves(long[] random, int index, long value) {
    return random[index] * (value >>> 32) + random[index + 1] * (value & 0xffff_ffffL);
  }

  boolean tcp() {
    return tcp;
  }

  int port(boolean lower) {
    return lower ? ports >>> 16 : ports & 0xffff;
  }

  /** Writes an address at the start of {@code out}, and returns its length. */
  int address(boolean lower, byte[] out) {
    long tail = lower ? lowerTail : upperTail;
    if (addressLength == 4) {
      INT.set(out, 0, (int) tail);
    } else {
      LONG.set(out, 0, lower ? lowerHead : upperHead);
      LONG.set(out, 8, tail);
    }
    return addressLength;
  }
}
