package dev.inspect.decoder.select;

import dev.inspect.capture.Closeables;
import dev.inspect.capture.Summary;
import dev.inspect.decoder.packet.DuplicateDetector;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketSink;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Several sinks as one, which takes a limited number of packets. It marks the duplicates, and does
 * so after the filters, so that a packet counts though only its second sighting is selected.
 */
final class PacketFanOut implements PacketSink {
  private final PacketSink[] sinks;
  private final @Nullable Predicate<Packet> wanted;
  private final long limit;
  final DuplicateDetector detector = new DuplicateDetector(true);
  private long packets;

  PacketFanOut(List<PacketSink> sinks, @Nullable Predicate<Packet> wanted, long limit) {
    this.wanted = wanted;
    this.sinks = sinks.toArray(new PacketSink[0]);
    this.limit = limit;
  }

  long packets() {
    return packets;
  }

  boolean full() {
    return packets >= limit;
  }

  @Override
  public void packet(Packet packet) throws IOException {
    if (!full() && (wanted == null || wanted.test(packet))) {
      packets++;
      detector.mark(packet);
      for (PacketSink sink : sinks) {
        sink.packet(packet);
      }
    }
  }

  @Override
  public void tick(long now) throws IOException {
    for (PacketSink sink : sinks) {
      sink.tick(now);
    }
  }

  @Override
  public void flush() throws IOException {
    for (PacketSink sink : sinks) {
      sink.flush();
    }
  }

  /** Finishes every sink, though one fails. */
  @Override
  public void finish() throws IOException {
    List<Closeable> all = new ArrayList<>();
    for (PacketSink sink : sinks) {
      all.add(sink::finish);
    }
    Closeables.closeAll(all);
  }

  @Override
  public void summarize(Summary summary) {
    for (PacketSink sink : sinks) {
      sink.summarize(summary);
    }
  }
}
