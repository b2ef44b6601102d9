package dev.inspect.decoder.lookup;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.packet.HeaderSpans;
import dev.inspect.decoder.packet.Packet;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Numbers the conversations of TCP or of UDP as Wireshark does, which is not as flows are: from 0,
 * by addresses and ports alone, with no timeout, tunnels and quoted packets included.
 */
final class StreamTable {
  static final int MAX_STREAMS = 100_000;

  private static final long UNKNOWN = -1;
  private static final long MASK = 0xffff_ffffL;
  private static final int UNSCALED = -2;
  private static final int MAX_SHIFT = 14;

  /** Two endpoints, the lesser first. Comparable, so that crafted keys cost a tree's depth. */
  private static final class Key implements Comparable<Key> {
    private static final int HALF = 18;

    final byte[] bytes = new byte[2 * HALF];

    /** Returns which of the two the source is: 0 or 1. */
    int set(byte[] src, int srcAt, int sport, byte[] dst, int dstAt, int dport, int length) {
      int order = Arrays.compare(src, srcAt, srcAt + length, dst, dstAt, dstAt + length);
      int side = order > 0 || (order == 0 && sport > dport) ? 1 : 0;
      Arrays.fill(bytes, (byte) length);
      put(side * HALF, src, srcAt, length, sport);
      put(HALF - side * HALF, dst, dstAt, length, dport);
      return side;
    }

    private void put(int to, byte[] data, int at, int length, int port) {
      bytes[to] = (byte) (port >> 8);
      bytes[to + 1] = (byte) port;
      System.arraycopy(data, at, bytes, to + 2, length);
    }

    @Override
    public int compareTo(Key other) {
      return Arrays.compare(bytes, other.bytes);
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Key key && Arrays.equals(bytes, key.bytes);
    }

    @Override
    public int hashCode() {
      return Arrays.hashCode(bytes);
    }
  }

  private static final class Entry {
    final long number;
    final long firstTime;
    final long[] base = {UNKNOWN, UNKNOWN};
    final int[] shift = {-1, -1};
    long lastTime;

    /** The stream that had these ports before, whose records may be yet to come. */
    long earlier = UNKNOWN;

    Entry(long number, long time) {
      this.number = number;
      firstTime = time;
      lastTime = time;
    }
  }

  private final Map<Key, Entry> streams = new LinkedHashMap<>(16, 0.75f, true);
  private final Key probe = new Key();
  private long count;
  private long forgotten;

  /** Takes a transport header and the IP header around it, and fills in its numbers. */
  void add(HeaderSpans.Span ip, HeaderSpans.Span header, long time, PacketHistory.Numbers out) {
    boolean tcp = header.type() == HeaderSpans.SpanType.TCP;
    out.stream = out.seq = out.ack = out.window = UNKNOWN;
    out.sinceFirst = out.sinceLast = Frame.NO_TIME;
    if (header.captured() < (tcp ? 16 : 8)) {
      return;
    }
    int length = ip.type() == HeaderSpans.SpanType.IPV4 ? 4 : 16;
    int source = ip.at() + (length == 4 ? 12 : 8);
    int sport = (int) header.unsigned(0, 2);
    int dport = (int) header.unsigned(2, 2);
    int side =
        probe.set(ip.data(), source, sport, ip.data(), ip.at() + ip.destination(), dport, length);
    Entry stream = streams.get(probe);
    if (stream == null || (tcp && reopens(stream, side, header))) {
      stream = open(stream, time);
    }
    out.stream = stream.number;
    if (time != Frame.NO_TIME
        && stream.firstTime != Frame.NO_TIME
        && (tcp || (!header.quoted() && header.length() > 8))) {
      out.sinceFirst = time - stream.firstTime;
      out.sinceLast = time - stream.lastTime;
      stream.lastTime = time;
    }
    if (tcp) {
      segment(stream, side, header, out);
    }
  }

  private static boolean reopens(Entry stream, int side, HeaderSpans.Span header) {
    long flags = header.unsigned(13, 1);
    return (flags & (Packet.SYN | Packet.ACK)) == Packet.SYN
        && stream.base[side] != UNKNOWN
        && stream.base[side] != header.unsigned(4, 4);
  }

  private Entry open(@Nullable Entry before, long time) {
    Entry stream = new Entry(count++, time);
    stream.earlier = before == null ? UNKNOWN : before.number;
    Key key = new Key();
    System.arraycopy(probe.bytes, 0, key.bytes, 0, key.bytes.length);
    streams.put(key, stream);
    if (streams.size() > MAX_STREAMS) {
      streams.remove(streams.keySet().iterator().next());
      forgotten++;
    }
    return stream;
  }

  private static void segment(
      Entry stream, int side, HeaderSpans.Span header, PacketHistory.Numbers out) {
    long seq = header.unsigned(4, 4);
    long ack = header.unsigned(8, 4);
    long flags = header.unsigned(13, 1);
    boolean syn = (flags & Packet.SYN) != 0;
    boolean acks = (flags & Packet.ACK) != 0;
    if (stream.base[side] == UNKNOWN || syn) {
      stream.base[side] = (syn ? seq : seq - 1) & MASK;
    }
    if (stream.base[1 - side] == UNKNOWN && acks) {
      stream.base[1 - side] = (ack - 1) & MASK;
    }
    out.seq = (seq - stream.base[side]) & MASK;
    out.ack = acks ? (ack - stream.base[1 - side]) & MASK : ack;
    out.window = header.unsigned(14, 2) << (syn ? 0 : Math.max(0, stream.shift[side]));
    if (syn) {
      negotiate(stream.shift, side, acks, header);
    }
  }

  /** A SYN without the option turns scaling off for both ends. */
  private static void negotiate(int[] shift, int side, boolean acks, HeaderSpans.Span header) {
    int option = OptionList.find(header, OptionList.WINDOW_SCALE, 3);
    if (option >= 0) {
      shift[side] = (int) Math.min(MAX_SHIFT, header.unsigned(option + 2, 1));
    }
    if (shift[side] == UNKNOWN || (acks && shift[1 - side] == UNSCALED)) {
      Arrays.fill(shift, UNSCALED);
    }
  }

  /** Returns the number of the stream that two endpoints had at some time, or -1. */
  long find(Values.Item src, long sport, Values.Item dst, long dport, long time) {
    var unused =
        probe.set(
            src.data(), src.at(), (int) sport, dst.data(), dst.at(), (int) dport, src.length());
    Entry stream = streams.get(probe);
    if (stream == null) {
      return UNKNOWN;
    }
    return time != Frame.NO_TIME && time < stream.firstTime && stream.earlier != UNKNOWN
        ? stream.earlier
        : stream.number;
  }

  long forgotten() {
    return forgotten;
  }
}
