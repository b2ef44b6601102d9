package dev.inspect.decoder.message;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.DatagramProtocol;
import dev.inspect.decoder.packet.Endpoints;
import org.jspecify.annotations.Nullable;

/**
 * Remembers the protocol of flows for the packet view, which has no flow table. A flow is known by
 * a hash of its endpoints, and a newer one may take its place.
 */
final class KnownFlows {
  private static final int SLOTS = 1 << 14;

  private final long[] hashes = new long[SLOTS];
  private final @Nullable DatagramProtocol[] protocols = new DatagramProtocol[SLOTS];

  void put(Endpoints ends, DatagramProtocol protocol) {
    long hash = hash(ends);
    hashes[slot(hash)] = hash;
    protocols[slot(hash)] = protocol;
  }

  @Nullable DatagramProtocol get(Endpoints ends) {
    long hash = hash(ends);
    return hashes[slot(hash)] == hash ? protocols[slot(hash)] : null;
  }

  private static int slot(long hash) {
    return (int) (hash >>> 40) & (SLOTS - 1);
  }

  /** The same for both directions. */
  private static long hash(Endpoints ends) {
    return hash(ends, ends.source(), ends.sourcePort())
        + hash(ends, ends.destination(), ends.destinationPort());
  }

  private static long hash(Endpoints ends, int address, int port) {
    long hash = port;
    for (int i = 0; i < ends.addressLength(); i += 4) {
      hash = (hash ^ (Wire.u32(ends.data(), address + i) << 16)) * 0x9e3779b97f4a7c15L;
      hash = (hash ^ (hash >>> 29)) * 0xbf58476d1ce4e5b9L;
    }
    return hash;
  }
}
