package dev.inspect.decoder.packet;

import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.record.Synopsis;
import dev.inspect.decoder.record.TypedRecord;

/** A packet as a record. One serves a whole run. */
public final class PacketRecord implements TypedRecord {
  /** Says in a few words what the payload of a known protocol is. */
  @FunctionalInterface
  public interface Summarizer {
    Summarizer NONE = (packet, out) -> false;

    /** Gives the words and returns true, or gives nothing and returns false. */
    boolean summarize(Packet packet, Synopsis out);

    /**
     * Does at once the part of {@link #summarize} that depends on earlier packets, and returns the
     * rest, which any thread may do later.
     */
    default Summarizer settle(Packet packet) {
      return this;
    }
  }

  private Summarizer summarizer;
  private Packet packet;

  public PacketRecord(Packet packet, Summarizer summarizer) {
    this.packet = packet;
    this.summarizer = summarizer;
  }

  public static Schema schema() {
    return PacketFields.Whole.SCHEMA;
  }

  /** Points this record at another packet. */
  public PacketRecord of(Packet next) {
    packet = next;
    return this;
  }

  /** Gives this record another summarizer. */
  public PacketRecord by(Summarizer next) {
    summarizer = next;
    return this;
  }

  /** As {@link Summarizer#settle}. */
  public Summarizer settle() {
    return summarizer.settle(packet);
  }

  public Packet packet() {
    return packet;
  }

  /** As {@link Summarizer#summarize}. */
  public boolean summarize(Synopsis out) {
    return summarizer.summarize(packet, out);
  }

  @Override
  public void describe(FieldVisitor out) {
    PacketFields.describe(packet, out);
  }

  /** A fragment's bytes come with its whole datagram, and an ICMP error's are another packet's. */
  @Override
  public void payload(Bytes out) {
    if (packet.kind != Packet.Kind.FRAGMENT && !packet.quotes) {
      out.accept(packet.payloadData(), packet.payloadOffset(), packet.payloadLength());
    }
  }

  @Override
  public PacketRecord copy() {
    return new PacketRecord(packet.copy(), summarizer);
  }
}
