package dev.inspect.decoder.flow.stream;

import dev.inspect.capture.Summary;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.StreamListener;
import dev.inspect.decoder.record.Sink;
import dev.inspect.decoder.select.Grep;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;

/** Searches flows' bytes. A match may span TCP segments, but not a gap or two datagrams. */
public final class StreamSearch implements Sink {
  /** How far a match may reach back into earlier segments. */
  private static final int REACH = 1024;

  /** How many directions' last bytes are kept. */
  private static final int MAX_TAILS = 8192;

  private final Grep grep;

  /** A flow is asked about after its listener is closed, so it leaves when it is unreachable. */
  private final Set<Flow> matched = Collections.newSetFromMap(new WeakHashMap<>());

  /** The least recently used first. */
  private final Map<Direction, Tail> tails = new LinkedHashMap<>(16, 0.75f, true);

  private byte[] joined = new byte[0];
  private long forgotten;

  public StreamSearch(Grep grep) {
    this.grep = grep;
  }

  /** Whether the flow is selected by what it has carried so far. */
  public boolean selects(Flow flow) {
    return matched.contains(flow) != grep.invert();
  }

  /** Whether further bytes can no longer change {@link #selects}. */
  boolean decided(Flow flow) {
    return matched.contains(flow);
  }

  public StreamListener listener(Flow flow) {
    return new Scan(flow);
  }

  @Override
  public void summarize(Summary summary) {
    summary.count(forgotten, "segment join(s) not searched, among too many streams");
  }

  private record Direction(long flow, Side from) {}

  /** A direction's last bytes, and one more before them for anchors to look at. */
  private static final class Tail {
    final byte[] bytes = new byte[REACH + 1];
    int length;
  }

  private final class Scan implements StreamListener {
    private final Flow flow;
    private final Direction client;
    private final Direction server;

    Scan(Flow flow) {
      this.flow = flow;
      client = new Direction(flow.id(), Side.CLIENT);
      server = new Direction(flow.id(), Side.SERVER);
    }

    @Override
    public void data(Side from, long time, long offset, byte[] data, int at, int length) {
      if (decided(flow)) {
        return;
      }
      if (flow.tcp()
          ? findJoined(tail(from == Side.CLIENT ? client : server, offset), data, at, length)
          : grep.finder().find(data, at, at + length, at)) {
        matched.add(flow);
        close(time);
      }
    }

    @Override
    public void gap(Side from, long time, long offset, long missing) {
      if (flow.tcp() && !decided(flow)) {
        tail(from == Side.CLIENT ? client : server, 0).length = 0;
      }
    }

    @Override
    public void close(long time) {
      tails.remove(client);
      tails.remove(server);
    }
  }

  private Tail tail(Direction direction, long offset) {
    Tail tail = tails.get(direction);
    if (tail == null) {
      forgotten += offset > 0 ? 1 : 0;
      if (tails.size() == MAX_TAILS) {
        Iterator<Tail> oldest = tails.values().iterator();
        oldest.next();
        oldest.remove();
      }
      tail = new Tail();
      tails.put(direction, tail);
    }
    return tail;
  }

  private boolean findJoined(Tail tail, byte[] data, int at, int length) {
    int end = tail.length + length;
    if (joined.length < end) {
      joined = new byte[2 * end];
    }
    System.arraycopy(tail.bytes, 0, joined, 0, tail.length);
    System.arraycopy(data, at, joined, tail.length, length);
    int from = tail.length > REACH ? 1 : 0;
    tail.length = Math.min(end, tail.bytes.length);
    System.arraycopy(joined, end - tail.length, tail.bytes, 0, tail.length);
    return grep.finder().find(joined, 0, end, from);
  }
}
