package dev.inspect.decoder.view;

import dev.inspect.decoder.message.ProtocolMap;
import dev.inspect.decoder.message.parse.DatagramProtocol;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketRecord;
import dev.inspect.decoder.protocol.Protocols;
import dev.inspect.decoder.record.Synopsis;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Sums up datagrams for the packet view, and loads the protocols only when one comes. */
public final class DatagramSummaries implements PacketRecord.Summarizer {
  private @Nullable ProtocolMap protocols;

  /** Bad assignments fail at once. */
  public DatagramSummaries(List<String> assignments) {
    protocols = assignments.isEmpty() ? null : Protocols.map(assignments);
  }

  @Override
  public boolean summarize(Packet packet, Synopsis out) {
    return settle(packet).summarize(packet, out);
  }

  @Override
  public PacketRecord.Summarizer settle(Packet packet) {
    if (packet.kind() != Packet.Kind.UDP) {
      return NONE;
    }
    if (protocols == null) {
      protocols = Protocols.map(List.of());
    }
    DatagramProtocol protocol = protocols.identify(packet);
    return protocol == null ? NONE : new Known(protocol);
  }

  private record Known(DatagramProtocol protocol) implements PacketRecord.Summarizer {
    @Override
    public boolean summarize(Packet packet, Synopsis out) {
      int at = packet.payloadOffset();
      return protocol.summarize(packet.payloadData(), at, at + packet.payloadLength(), out);
    }
  }
}
