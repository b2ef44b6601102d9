package dev.inspect.decoder.finding;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.packet.Endpoints;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What recent flows have shown that bears on others. These are caches: what drops out of one costs
 * a finding its detail, or leaves the symptom in place of the cause.
 */
final class Neighbours {
  private static final int MAX_ENTRIES = 4096;
  private static final int ASKER_BITS = 14;

  /** What is known of a TCP server. Times are the tracker's clock. */
  static final class Server {
    long acceptedAt = -1;
    long acceptedFlow;
    long queueFullAt = -1;
    long queueFullFlow;
    Greeting speaks = Greeting.UNKNOWN;
  }

  private final Map<String, Server> servers = new LinkedHashMap<>(16, 0.75f, true);

  /** The latest unanswered DNS query, by its client's address and its question. */
  private final Map<String, DnsDetector.PendingQuery> queries = new LinkedHashMap<>();

  /** The latest UDP flow that each endpoint began, by a hash of it. */
  private final @Nullable StrayReplyDetector[] askers = new StrayReplyDetector[1 << ASKER_BITS];

  /** The whole of each hash, so that a stranger is told without a look at its flow. */
  private final int[] askerHashes = new int[1 << ASKER_BITS];

  /** Whether any server's packet was seen. If not, the capture may hold one direction only. */
  boolean sawReplies;

  Server server(Flow flow) {
    Server server = servers.computeIfAbsent(flow.endpoint(Side.SERVER), unused -> new Server());
    trim(servers);
    return server;
  }

  /** Notes a query, and returns the one that it takes the place of. */
  DnsDetector.@Nullable PendingQuery ask(String key, DnsDetector.PendingQuery query) {
    DnsDetector.PendingQuery earlier = queries.put(key, query);
    trim(queries);
    return earlier;
  }

  void answered(String key, DnsDetector.PendingQuery query) {
    queries.remove(key, query);
  }

  private static void trim(Map<String, ?> cache) {
    if (cache.size() > MAX_ENTRIES) {
      cache.remove(cache.keySet().iterator().next());
    }
  }

  void asks(Endpoints ends, StrayReplyDetector flow) {
    int hash = hash(ends, ends.source(), ends.sourcePort());
    askers[slot(hash)] = flow;
    askerHashes[slot(hash)] = hash;
  }

  /** Returns a flow that the receiver of a datagram may have begun. */
  @Nullable StrayReplyDetector asker(Endpoints ends) {
    int hash = hash(ends, ends.destination(), ends.destinationPort());
    return askerHashes[slot(hash)] == hash ? askers[slot(hash)] : null;
  }

  private static int slot(int hash) {
    return hash >>> (Integer.SIZE - ASKER_BITS);
  }

  private static int hash(Endpoints ends, int address, int port) {
    int tail = Wire.i32(ends.data(), address + ends.addressLength() - Integer.BYTES);
    return (tail * 0x9e37_79b9 + port) * 0x9e37_79b9;
  }
}
