package dev.inspect.decoder.echo;

import static dev.inspect.capture.Wire.u16;

import dev.inspect.capture.Summary;
import dev.inspect.capture.linux.HeldPorts;
import dev.inspect.decoder.packet.Checksum;
import dev.inspect.decoder.packet.Endpoints;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketSink;
import dev.inspect.decoder.select.Ports;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.EnumMap;
import java.util.Map;

/** Answers each captured datagram with its own payload, from where it was sent to. */
public final class Echo implements PacketSink, Closeable {
  public static final int DEFAULT_RATE = 10_000;

  /** Each port takes two sockets. */
  public static final int MAX_PORTS = 1024;

  private final EchoRules rules;
  private final LocalAddresses local;
  private final HeldPorts ports;
  private final Map<Skip, Long> skips = new EnumMap<>(Skip.class);
  private long replies;

  /** Holds the ports, for IP version 4 or 6 or with 0 for both, until {@link #close}. */
  public Echo(Ports watched, int ipVersion, long perSecond) throws IOException {
    rules = new EchoRules(watched, perSecond);
    local = new LocalAddresses();
    ports = HeldPorts.hold(watched.toArray(), ipVersion);
  }

  @Override
  public void packet(Packet packet) throws IOException {
    if (!rules.isRequest(packet)) {
      return;
    }
    int owner = local.owner(packet.endpoints(), packet.frame().link().name());
    Skip skip = rules.judge(packet, owner >= 0);
    Endpoints ends = packet.endpoints();
    ports.receive(ends.ipVersion() == 6, ends.destinationPort());
    if (skip != null) {
      skip(skip);
      return;
    }
    int length = packet.payloadLength();
    int size = datagramSize(packet);
    int at = 0;
    do {
      if (at > 0 && !rules.allowsMore(packet)) {
        skip(Skip.RATE);
      } else if (reply(packet, at, Math.min(size, length - at), owner)) {
        replies++;
      } else {
        skip(Skip.SEND_FAILED);
      }
      at += size;
    } while (at < length);
  }

  private void skip(Skip why) {
    skips.merge(why, 1L, Long::sum);
  }

  /** A request that was sent with UDP_SEGMENT is several datagrams, and has no checksum yet. */
  private int datagramSize(Packet request) {
    Endpoints ends = request.endpoints();
    return ports.datagramSize(
        ends.ipVersion() == 6,
        ends.destinationPort(),
        ends.sourcePort(),
        ByteBuffer.wrap(request.payloadData(), request.payloadOffset(), request.payloadLength()),
        request.checksum() == Checksum.OFFLOADED);
  }

  private boolean reply(Packet request, int at, int length, int owner) {
    Endpoints ends = request.endpoints();
    boolean six = ends.ipVersion() == 6;
    boolean scoped =
        six && (isLinkLocal(ends, ends.source()) || isLinkLocal(ends, ends.destination()));
    ports.payload(request.payloadData(), request.payloadOffset() + at, length);
    return ports.send(
        ends.data(),
        six,
        ends.destination(),
        ends.destinationPort(),
        ends.source(),
        ends.sourcePort(),
        scoped ? owner : 0);
  }

  private static boolean isLinkLocal(Endpoints ends, int at) {
    return (u16(ends.data(), at) & 0xffc0) == 0xfe80;
  }

  @Override
  public void close() {
    ports.close();
  }

  @Override
  public void summarize(Summary summary) {
    summary.always(replies, "reply(ies) sent");
    skips.forEach((skip, count) -> summary.count(count, "skipped (" + skip.text + ")"));
  }
}
