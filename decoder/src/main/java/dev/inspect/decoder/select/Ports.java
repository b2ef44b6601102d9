package dev.inspect.decoder.select;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** A set of ports, written as {@code 8080}, {@code 53,5353}, {@code 9000-9100} or {@code any}. */
public final class Ports {
  public static final Ports NONE = new Ports(new BitSet());
  private static final int COUNT = 65_536;

  private final BitSet ports;

  private Ports(BitSet ports) {
    this.ports = ports;
  }

  /**
   * Parses a list of ports, or throws an {@link IllegalArgumentException} that says what to fix.
   */
  public static Ports parse(String text) {
    BitSet ports = new BitSet();
    for (String item : text.split(",", -1)) {
      if (item.strip().equalsIgnoreCase("any")) {
        ports.set(0, COUNT);
        continue;
      }
      String[] ends = item.split("-", 2);
      int first = port(ends[0], item);
      int last = port(ends[ends.length - 1], item);
      if (last < first) {
        throw new IllegalArgumentException(
            "'" + item + "' runs backwards: write " + last + "-" + first);
      }
      ports.set(first, last + 1);
    }
    return new Ports(ports);
  }

  private static int port(String text, String item) {
    String digits = text.strip();
    if (!digits.matches("[0-9]{1,5}") || Integer.parseInt(digits) >= COUNT) {
      throw new IllegalArgumentException(
          "'" + item + "' is not a port: use 0 to 65535, as in 8080, 53,5353, 9000-9100 or any");
    }
    return Integer.parseInt(digits);
  }

  public Ports union(Ports other) {
    BitSet both = (BitSet) ports.clone();
    both.or(other.ports);
    return new Ports(both);
  }

  public boolean contains(int port) {
    return port >= 0 && ports.get(port);
  }

  public boolean isEmpty() {
    return ports.isEmpty();
  }

  public boolean isAny() {
    return ports.nextClearBit(0) >= COUNT;
  }

  public int[] toArray() {
    return ports.stream().toArray();
  }

  record Range(int first, int last) {}

  List<Range> ranges() {
    List<Range> ranges = new ArrayList<>();
    for (int first = ports.nextSetBit(0), end; first >= 0; first = ports.nextSetBit(end)) {
      end = ports.nextClearBit(first);
      ranges.add(new Range(first, end - 1));
    }
    return ranges;
  }
}
