package dev.inspect.decoder.flow.stream;

import dev.inspect.capture.Summary;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.StreamListener;
import dev.inspect.decoder.memory.Share;
import dev.inspect.decoder.record.Sink;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Holds conversations back until a search selects them, so that they are shown from their start. At
 * a bound the oldest bytes go, and become a gap.
 */
public final class Backlogs implements Sink {
  private static final long FLOW_BYTES = 4 << 20;
  private static final long TOTAL_BYTES = Share.BACKLOGS.bytes();

  /** What a piece costs beside its bytes, so that tiny ones are bounded too. */
  private static final int OVERHEAD = 96;

  /** The {@code length} of the piece that stands for a FIN. */
  private static final long END = -1;

  private final StreamSearch search;

  /** The one that has held bytes longest first. */
  private final Set<Backlog> holders = new LinkedHashSet<>();

  private long total;
  private long lost;

  public Backlogs(StreamSearch search) {
    this.search = search;
  }

  /** Passes a flow on to {@code next} if it is selected. The search must get each call first. */
  public StreamListener listener(Flow flow, StreamListener next) {
    return new Backlog(flow, next);
  }

  @Override
  public void summarize(Summary summary) {
    summary.count(lost, "byte(s) too far before a match to be kept (see them with --flow)");
  }

  /** Data, a gap or a FIN. */
  @SuppressWarnings("ArrayRecordComponent") // Pieces are never compared.
  private record Piece(Side from, long time, long offset, long length, byte @Nullable [] data) {
    long cost() {
      return OVERHEAD + (data == null ? 0 : length);
    }
  }

  private final class Backlog implements StreamListener {
    private final Flow flow;
    private final StreamListener next;
    private final Deque<Piece> pieces = new ArrayDeque<>(2);
    private long cost;
    private long clientDropped;
    private long serverDropped;
    private boolean released;

    Backlog(Flow flow, StreamListener next) {
      this.flow = flow;
      this.next = next;
    }

    @Override
    public void data(Side from, long time, long offset, byte[] data, int at, int length) {
      if (!search.decided(flow)) {
        hold(new Piece(from, time, offset, length, Arrays.copyOfRange(data, at, at + length)));
      } else if (release()) {
        next.data(from, time, offset, data, at, length);
      }
    }

    @Override
    public void gap(Side from, long time, long offset, long missing) {
      mark(new Piece(from, time, offset, missing, null));
    }

    @Override
    public void end(Side from, long time) {
      mark(new Piece(from, time, 0, END, null));
    }

    @Override
    public void close(long time) {
      var unused = release();
      next.close(time);
    }

    private void mark(Piece piece) {
      if (!search.decided(flow)) {
        hold(piece);
      } else if (release()) {
        pass(piece);
      }
    }

    private void hold(Piece piece) {
      holders.add(this);
      pieces.add(piece);
      cost += piece.cost();
      total += piece.cost();
      while (cost > FLOW_BYTES) {
        drop();
      }
      while (total > TOTAL_BYTES) {
        holders.iterator().next().drop();
      }
    }

    private Piece take() {
      Piece piece = pieces.remove();
      cost -= piece.cost();
      total -= piece.cost();
      if (pieces.isEmpty()) {
        holders.remove(this);
      }
      return piece;
    }

    private void drop() {
      Piece piece = take();
      if (piece.from == Side.CLIENT) {
        clientDropped += Math.max(0, piece.length);
      } else {
        serverDropped += Math.max(0, piece.length);
      }
    }

    /** Empties the backlog, into {@code next} if the flow is selected; and says whether it is. */
    private boolean release() {
      boolean selected = search.selects(flow);
      if (selected && !released) {
        released = true;
        confess(Side.CLIENT, clientDropped);
        confess(Side.SERVER, serverDropped);
      }
      while (!pieces.isEmpty()) {
        Piece piece = take();
        if (selected) {
          pass(piece);
        }
      }
      return selected;
    }

    private void confess(Side from, long dropped) {
      if (dropped > 0) {
        lost += dropped;
        next.gap(from, flow.firstTime(), 0, dropped);
      }
    }

    private void pass(Piece piece) {
      if (piece.data != null) {
        next.data(piece.from, piece.time, piece.offset, piece.data, 0, piece.data.length);
      } else if (piece.length == END) {
        next.end(piece.from, piece.time);
      } else {
        next.gap(piece.from, piece.time, piece.offset, piece.length);
      }
    }
  }
}
