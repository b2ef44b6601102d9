package dev.inspect.decoder;

import dev.inspect.capture.Summary;
import dev.inspect.decoder.filter.Filter;
import dev.inspect.decoder.group.Grouping;
import dev.inspect.decoder.lookup.PacketHistory;
import dev.inspect.decoder.packet.DuplicateDetector;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketRecord;
import dev.inspect.decoder.packet.PacketSink;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.select.Search;
import dev.inspect.decoder.stage.GrepStage;
import dev.inspect.decoder.stage.GroupFields;
import dev.inspect.decoder.stage.GroupStage;
import dev.inspect.decoder.stage.LimitStage;
import dev.inspect.decoder.stage.MaskStage;
import dev.inspect.decoder.stage.WhereStage;
import dev.inspect.decoder.view.Query;
import dev.inspect.decoder.view.View;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The stages between a query's view and its format, and what they need to know of packets. */
final class Stages {
  /** How long a live span is left open for packets that the kernel has yet to hand over. */
  private static final long GRACE = 100_000_000;

  private final PacketHistory history = new PacketHistory();
  private final Query query;
  private final @Nullable Filter where;
  private final @Nullable GroupFields grouped;
  private @Nullable GroupStage clocked;

  /** Throws an {@link IllegalArgumentException} if the query names what its view lacks. */
  Stages(Query query) {
    this.query = query;
    String expression = query.records().where();
    where = expression == null ? null : Filter.compile(expression, query.view(), history);
    Grouping grouping = query.records().grouping();
    grouped = grouping == null ? null : new GroupFields(grouping, query.view(), history);
  }

  /** Records pass through grep, where, mask, group and limit, so those are made from the last. */
  RecordSink open(RecordSink format, boolean live) {
    Query.Records how = query.records();
    RecordSink sink = how.limit() == Long.MAX_VALUE ? format : new LimitStage(how.limit(), format);
    if (grouped != null) {
      GroupStage groups =
          new GroupStage(grouped, query.view() == View.FLOWS && !live, how.limit(), sink);
      clocked = groups.needsClock() ? groups : null;
      sink = groups;
    }
    if (query.view().readsMessages()) {
      sink = new MaskStage(how.masking(), sink);
    }
    if (where != null && query.view() != View.PACKETS) {
      sink = new WhereStage(where, sink);
    }
    Search search = query.view().readsMessages() ? query.search() : null;
    return search == null ? sink : new GrepStage(search.compile(), sink);
  }

  /** The filter of a view that gives no records. */
  @Nullable Filter where() {
    return where;
  }

  /** In the packet view, an expression picks the packets that are counted, saved and echoed too. */
  @Nullable Predicate<Packet> packets() {
    Filter filter = where;
    if (filter == null || query.view() != View.PACKETS) {
      return null;
    }
    PacketRecord record = new PacketRecord(new Packet(), PacketRecord.Summarizer.NONE);
    if (!filter.reads(Field.flag("duplicate", ""))) {
      return packet -> filter.test(record.of(packet));
    }
    // Duplicates are otherwise marked among the packets that pass.
    DuplicateDetector detector = new DuplicateDetector(true);
    return packet -> {
      detector.mark(packet);
      return filter.test(record.of(packet));
    };
  }

  /** Returns a selection that first shows each packet to those who must see them all. */
  Predicate<Packet> observing(Predicate<Packet> selection) {
    boolean remembers =
        (where != null && where.dependsOnEarlierPackets())
            || (grouped != null && grouped.dependsOnEarlierPackets());
    GroupStage groups = clocked;
    if (!remembers && groups == null) {
      return selection;
    }
    return packet -> {
      if (remembers) {
        history.observe(packet);
      }
      if (groups != null) {
        groups.advance(packet.frame().time());
      }
      return selection.test(packet);
    };
  }

  /** What ends the spans of a live source that has fallen silent. */
  List<PacketSink> timers() {
    GroupStage groups = clocked;
    if (groups == null) {
      return List.of();
    }
    return List.of(
        new PacketSink() {
          @Override
          public void packet(Packet packet) {}

          @Override
          public void tick(long now) {
            groups.advance(now - GRACE);
          }
        });
  }

  void summarize(Summary summary) {
    history.summarize(summary);
  }
}
