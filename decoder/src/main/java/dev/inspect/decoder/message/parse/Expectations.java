package dev.inspect.decoder.message.parse;

import dev.inspect.capture.Wire;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What flows know of other flows, for a whole run: the endpoints that were announced, and when the
 * requests were sent whose replies come by another way. In each table the oldest makes room.
 */
public final class Expectations {
  /** The size of each table. An expectation must hold no more than a few hundred bytes. */
  public static final int MAX = 4096;

  private final Map<Endpoint, Expectation> endpoints = new LinkedHashMap<>();
  private final Map<Long, Long> requests = new LinkedHashMap<>();
  private long forgotten;

  /** An IPv4 one has its port inverted. It has an order, so that equal hashes cost little. */
  private record Endpoint(long high, long low, int port) implements Comparable<Endpoint> {
    // A record's own equals is made at run time, which takes longer than many runs.
    @Override
    public boolean equals(Object other) {
      return other instanceof Endpoint that && compareTo(that) == 0;
    }

    @Override
    public int hashCode() {
      return Long.hashCode(31 * high + low) * 65_599 + port;
    }

    @Override
    public int compareTo(Endpoint that) {
      return port != that.port
          ? Integer.compare(port, that.port)
          : low != that.low ? Long.compare(low, that.low) : Long.compare(high, that.high);
    }
  }

  public boolean isEmpty() {
    return endpoints.isEmpty();
  }

  public void expect(byte[] address, int at, int length, int port, Expectation what) {
    forgotten += put(endpoints, key(address, at, length, port), what) ? 1 : 0;
  }

  public @Nullable Expectation at(byte[] address, int at, int length, int port) {
    return endpoints.get(key(address, at, length, port));
  }

  private static Endpoint key(byte[] address, int at, int length, int port) {
    return length == 4
        ? new Endpoint(0, Wire.u32(address, at), ~(port & 0xffff))
        : new Endpoint(Wire.i64(address, at), Wire.i64(address, at + 8), port & 0xffff);
  }

  /** Notes when a request was last sent. The key is its protocol's hash of all that names it. */
  public void asked(long key, long time) {
    forgotten += put(requests, key, time) ? 1 : 0;
  }

  /** Returns a request of that time, for a reply's latency, or null if none was seen. */
  public @Nullable Request request(long key) {
    Long time = requests.get(key);
    return time == null ? null : new Request(time, "");
  }

  /** How many entries had to make room. */
  public long forgotten() {
    return forgotten;
  }

  private static <K, V> boolean put(Map<K, V> table, K key, V value) {
    table.remove(key);
    table.put(key, value);
    return table.size() > MAX && table.remove(table.keySet().iterator().next()) != null;
  }
}
