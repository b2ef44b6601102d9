package dev.inspect.decoder.lookup;

import dev.inspect.capture.Frame;
import dev.inspect.capture.Summary;
import dev.inspect.decoder.packet.HeaderSpans;
import dev.inspect.decoder.packet.Packet;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the earlier packets of a run say about the latest: its time since the first, its stream's
 * number, its relative sequence numbers. It keeps only what an accessor has asked for, and must be
 * shown every packet, selected or not.
 */
public final class PacketHistory {
  /** The numbers of one UDP or TCP header. Each is -1 where it has none. */
  static final class Numbers {
    long stream;
    long seq;
    long ack;
    long window;

    /** Nanoseconds since the stream's first packet and its last, or {@link Frame#NO_TIME}. */
    long sinceFirst;

    long sinceLast;
  }

  private final HeaderSpans spans = new HeaderSpans();
  private final List<Numbers> numbers = new ArrayList<>();
  private @Nullable StreamTable tcp;
  private @Nullable StreamTable udp;
  private long latest;
  private long firstTime = Frame.NO_TIME;
  private long previousTime = Frame.NO_TIME;
  private long time = Frame.NO_TIME;

  /** Starts to follow the streams of TCP or of UDP, and returns their table. */
  StreamTable follow(HeaderSpans.SpanType transport) {
    if (transport == HeaderSpans.SpanType.TCP) {
      tcp = tcp == null ? new StreamTable() : tcp;
      return tcp;
    }
    udp = udp == null ? new StreamTable() : udp;
    return udp;
  }

  /** Takes the source's next packet. */
  public void observe(Packet packet) {
    latest = packet.number();
    long stamp = packet.frame().time();
    if (stamp != Frame.NO_TIME) {
      firstTime = firstTime == Frame.NO_TIME ? stamp : firstTime;
      previousTime = time == Frame.NO_TIME ? stamp : time;
      time = stamp;
    }
    if (tcp == null && udp == null) {
      return;
    }
    spans.load(packet);
    HeaderSpans.Span ip = spans.get(0);
    for (int i = 1; i < spans.count(); i++) {
      HeaderSpans.Span span = spans.get(i);
      HeaderSpans.SpanType type = span.type();
      if (type == HeaderSpans.SpanType.IPV4 || type == HeaderSpans.SpanType.IPV6) {
        ip = span;
      } else if (type == HeaderSpans.SpanType.TCP && tcp != null) {
        tcp.add(ip, span, stamp, at(i));
      } else if (type == HeaderSpans.SpanType.UDP && udp != null) {
        udp.add(ip, span, stamp, at(i));
      }
    }
  }

  private Numbers at(int index) {
    while (numbers.size() <= index) {
      numbers.add(new Numbers());
    }
    return numbers.get(index);
  }

  /** The numbers of a packet's span, unless it is a fragment that was held back. */
  @Nullable Numbers numbers(Packet packet, int span) {
    return packet.number() == latest ? at(span) : null;
  }

  long firstTime() {
    return firstTime;
  }

  /** The time of the packet before, unless this is a fragment that was held back. */
  long timeBefore(Packet packet) {
    return packet.number() == latest ? previousTime : Frame.NO_TIME;
  }

  public void summarize(Summary summary) {
    summary.count(
        (tcp == null ? 0 : tcp.forgotten()) + (udp == null ? 0 : udp.forgotten()),
        "stream number(s) forgotten at the limit");
  }
}
