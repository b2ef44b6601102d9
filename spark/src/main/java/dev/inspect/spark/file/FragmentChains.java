package dev.inspect.spark.file;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketDecoder;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Links each IP fragment to the earlier ones of its datagram, while that awaits more. */
final class FragmentChains {
  /** No datagram has more fragments, so any beyond are repeats. */
  private static final int MAX_CHAIN = 8192;

  /** A fragment and, through {@link #earlier}, all that a decoder must have seen before it. */
  static final class Chain {
    final PacketSplit.Place place;

    /** The bounds of their times. */
    final long earliest;

    final long latest;

    /** One for its datagram, and one for a fragmented datagram inside that. */
    final List<Chain> earlier;

    private final int length;

    private Chain(PacketSplit.Place place, long time, List<Chain> earlier) {
      this.place = place;
      this.earlier = earlier;
      long least = time == Frame.NO_TIME ? Long.MAX_VALUE : time;
      long most = time;
      int longest = 0;
      for (Chain chain : earlier) {
        least = Math.min(least, chain.earliest);
        most = Math.max(most, chain.latest);
        longest = Math.max(longest, chain.length);
      }
      earliest = least;
      latest = most;
      length = longest + 1;
    }
  }

  private final PacketDecoder decoder;
  private final Map<Long, Chain> awaited = new HashMap<>();
  private int sweepAt = 1024;

  FragmentChains(PacketDecoder decoder) {
    this.decoder = decoder;
  }

  /** Takes the fragment that the decoder has just decoded. */
  Chain add(Packet packet, PacketSplit.Place place) {
    long outer = packet.datagram();
    long inner = decoder.latestDatagram();
    List<Long> datagrams = outer == inner ? List.of(outer) : List.of(outer, inner);
    List<Chain> earlier = new ArrayList<>(2);
    for (long datagram : datagrams) {
      Chain last = awaited.get(datagram);
      if (last != null) {
        earlier.add(last);
      }
    }
    Chain chain = new Chain(place, packet.frame().time(), earlier);
    for (long datagram : datagrams) {
      if (!decoder.awaits(datagram)) {
        awaited.remove(datagram);
      } else if (chain.length <= MAX_CHAIN) {
        awaited.put(datagram, chain);
      }
    }
    if (awaited.size() >= sweepAt) {
      awaited.keySet().removeIf(datagram -> !decoder.awaits(datagram));
      sweepAt = 1024 + 2 * awaited.size();
    }
    return chain;
  }

  /** Returns the fragments of some chains up to a frame's number, in the file's order. */
  static List<PacketSplit.Place> upTo(long number, List<Chain> chains) {
    Map<Long, PacketSplit.Place> places = new TreeMap<>();
    Deque<Chain> left = new ArrayDeque<>(chains);
    for (Chain chain; (chain = left.poll()) != null; ) {
      if (chain.place.number() <= number && places.put(chain.place.number(), chain.place) == null) {
        left.addAll(chain.earlier);
      }
    }
    return new ArrayList<>(places.values());
  }
}
