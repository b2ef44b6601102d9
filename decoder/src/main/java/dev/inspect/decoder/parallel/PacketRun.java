package dev.inspect.decoder.parallel;

import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketRecord;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The selected packets of one turn, which wait to be formatted. Its objects are used again. */
final class PacketRun {
  /** A piece of a file holds fewer, unless its frames are shorter than Ethernet's shortest. */
  private static final int MAX = 1024;

  /** An unused slot keeps its last frame's array alive, so after so many the slots are let go. */
  private static final int MAX_ARRAYS = 16;

  private final List<PacketRecord> records = new ArrayList<>();
  private final List<PacketRecord> slots = new ArrayList<>();
  private int used;
  private byte @Nullable [] lastArray;
  private int arrays;

  /** Where the next frame is to be decoded. If it is selected, it stays there. */
  Packet spare() {
    if (used == slots.size()) {
      slots.add(new PacketRecord(new Packet(), PacketRecord.Summarizer.NONE));
    }
    return slots.get(used).packet();
  }

  @SuppressWarnings("ReferenceEquality") // The same objects, not equal ones.
  void add(PacketRecord record, boolean summarized) {
    Packet packet = record.packet();
    PacketRecord.Summarizer words = summarized ? record.settle() : PacketRecord.Summarizer.NONE;
    // Fragments that have waited come through an object of the selector's.
    records.add(
        packet == spare() ? slots.get(used++).by(words) : new PacketRecord(packet.copy(), words));
    if (packet.frame().data() != lastArray) {
      lastArray = packet.frame().data();
      arrays++;
    }
  }

  boolean full() {
    return records.size() >= MAX;
  }

  int size() {
    return records.size();
  }

  PacketRecord get(int index) {
    return records.get(index);
  }

  void clear() {
    records.clear();
    used = 0;
    if (arrays > MAX_ARRAYS) {
      slots.clear();
      arrays = 0;
    }
  }
}
