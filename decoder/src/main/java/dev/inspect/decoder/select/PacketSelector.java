package dev.inspect.decoder.select;

import dev.inspect.capture.Summary;
import dev.inspect.decoder.memory.Share;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketDecoder;
import dev.inspect.decoder.packet.PacketSink;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Passes on the packets that a filter selects, with all the fragments of a selected datagram. A
 * fragment that says too little waits until one of its datagram is selected, or none can be.
 */
public final class PacketSelector {
  static final long MAX_BYTES = Share.UNDECIDED.bytes();

  /** What the objects around a waiting fragment, or a datagram's entry, are counted as. */
  private static final int OVERHEAD = 128;

  private static final class Waiting {
    final List<PacketDecoder.Kept> fragments = new ArrayList<>();
    boolean selected;
  }

  private final PacketDecoder decoder;
  private final Predicate<Packet> headers;
  private final @Nullable Grep grep;
  private final PacketSink next;
  private final Map<Long, Waiting> datagrams = new LinkedHashMap<>();
  private final Packet restored = new Packet();
  private final UndecodedLinks undecoded = new UndecodedLinks();
  private int bytes;
  private long discarded;

  public PacketSelector(
      PacketDecoder decoder, Predicate<Packet> headers, @Nullable Grep grep, PacketSink next) {
    this.decoder = decoder;
    this.headers = headers;
    this.grep = grep;
    this.next = next;
  }

  /** Takes the packet that the decoder has just decoded. */
  public void offer(Packet packet) throws IOException {
    undecoded.count(packet);
    // A fragment's lack of a match says nothing about its datagram.
    boolean partial = packet.kind() == Packet.Kind.FRAGMENT;
    boolean selected =
        headers.test(packet)
            && (grep == null || (grep.selects(packet) && !(partial && grep.invert())));
    if (packet.datagram() != 0) {
      fragment(packet, selected);
    } else if (selected) {
      next.packet(packet);
    }
  }

  private void fragment(Packet packet, boolean selected) throws IOException {
    Waiting waiting = datagrams.get(packet.datagram());
    if (waiting == null) {
      waiting = new Waiting();
      datagrams.put(packet.datagram(), waiting);
      bytes += OVERHEAD;
    }
    waiting.selected |= selected;
    if (waiting.selected) {
      for (PacketDecoder.Kept kept : waiting.fragments) {
        kept.restore(restored);
        next.packet(restored);
      }
      clear(waiting);
      next.packet(packet);
    } else if (decoder.awaits(packet.datagram())) {
      waiting.fragments.add(PacketDecoder.keep(packet));
      bytes += OVERHEAD + packet.frame().captured();
    }
    if (!decoder.awaits(packet.datagram())) {
      datagrams.remove(packet.datagram());
      forget(waiting);
    }
    trim();
  }

  private void trim() {
    for (var entries = datagrams.entrySet().iterator(); entries.hasNext(); ) {
      Map.Entry<Long, Waiting> oldest = entries.next();
      if (decoder.awaits(oldest.getKey())) {
        if (bytes <= MAX_BYTES) {
          return;
        }
        discarded += oldest.getValue().fragments.size();
      }
      forget(oldest.getValue());
      entries.remove();
    }
  }

  private void forget(Waiting waiting) {
    clear(waiting);
    bytes -= OVERHEAD;
  }

  private void clear(Waiting waiting) {
    for (PacketDecoder.Kept kept : waiting.fragments) {
      bytes -= OVERHEAD + kept.size();
    }
    waiting.fragments.clear();
  }

  public void summarize(Summary summary) {
    undecoded.summarize(summary);
    summary.count(discarded, "undecided fragment(s) discarded at the memory limit");
  }
}
