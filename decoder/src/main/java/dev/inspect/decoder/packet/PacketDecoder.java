package dev.inspect.decoder.packet;

import dev.inspect.capture.Frame;
import dev.inspect.capture.Summary;
import org.jspecify.annotations.Nullable;

/** Decodes the frames of one source, in order: it numbers them and joins their IP fragments. */
public final class PacketDecoder {
  private final Reassembler reassembler = new Reassembler();
  private long frames;

  /** Decodes the source's next frame into {@code packet}. */
  public void decode(Frame frame, Packet packet) {
    reassembler.advance(frame.time());
    decode(frame, ++frames, reassembler, packet);
  }

  /** As {@link #skip()}, but the frame's time counts for the fragments that wait. */
  public void pass(Frame frame) {
    reassembler.advance(frame.time());
    skip();
  }

  /** Counts a frame that is not decoded, so that later packets keep their numbers. */
  public void skip() {
    skip(1);
  }

  /** Counts frames that the source has passed over. */
  public void skip(long count) {
    frames += count;
  }

  /** How many frames were decoded or skipped. */
  public long frames() {
    return frames;
  }

  /** Whether more fragments of a {@link Packet#datagram} are still awaited. */
  public boolean awaits(long datagram) {
    return reassembler.awaits(datagram);
  }

  /** The datagram of the last fragment. Of one inside another's, it is the inner datagram. */
  public long latestDatagram() {
    return reassembler.latest;
  }

  /** Adds the counts of datagrams that were never completed. */
  public void summarize(Summary summary) {
    reassembler.summarize(summary);
  }

  /** Returns a packet that owns its bytes. It is for fragments, which lie in their frames. */
  public static Kept keep(Packet fragment) {
    return new Kept(fragment);
  }

  /** A fragment kept for later. */
  public static final class Kept {
    private final Frame frame;
    private final long number;
    private final long datagram;
    private final int notes;
    private final boolean duplicate;

    private Kept(Packet packet) {
      frame = packet.frame.copy();
      number = packet.number;
      datagram = packet.datagram;
      notes = packet.notes;
      duplicate = packet.duplicate;
    }

    public int size() {
      return frame.captured();
    }

    /** Decodes the fragment again, into {@code packet}. */
    public void restore(Packet packet) {
      decode(frame, number, null, packet);
      packet.datagram = datagram;
      packet.notes = notes;
      packet.duplicate = duplicate;
    }
  }

  private static void decode(
      Frame frame, long number, @Nullable Reassembler reassembler, Packet packet) {
    packet.clear();
    packet.frame.set(frame);
    packet.number = number;
    packet.reassembler = reassembler;
    long uncaptured = frame.length() - frame.captured();
    packet.cursor.reset(frame.data(), frame.offset(), frame.captured(), uncaptured);
    walk(Layers.forLink(frame.link().type(), packet), packet);
    if (uncaptured > 0 && packet.cursor.missing > 0) {
      packet.note(Note.CUT);
    }
  }

  static void walk(@Nullable Layer first, Packet packet) {
    for (Layer layer = first; layer != null; layer = layer.decode(packet.cursor, packet)) {
      if (packet.headers.count() == HeaderStack.MAX) {
        packet.note(Note.TOO_DEEP);
        return;
      }
      packet.proto = layer.proto;
    }
  }
}
