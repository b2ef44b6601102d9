package dev.inspect.decoder;

import dev.inspect.capture.Summary;
import dev.inspect.decoder.filter.Filter;
import dev.inspect.decoder.lookup.PacketHistory;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketRecord;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.select.Search;
import dev.inspect.decoder.stage.GrepStage;
import dev.inspect.decoder.stage.LimitStage;
import dev.inspect.decoder.stage.MaskStage;
import dev.inspect.decoder.stage.WhereStage;
import dev.inspect.decoder.view.Query;
import dev.inspect.decoder.view.View;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The stages between a query's view and its format, and what they need to know of packets. */
final class Stages {
  private final PacketHistory history = new PacketHistory();
  private final Query query;
  private final @Nullable Filter where;

  /** Throws an {@link IllegalArgumentException} if the query names what its view lacks. */
  Stages(Query query) {
    this.query = query;
    String expression = query.records().where();
    where = expression == null ? null : Filter.compile(expression, query.view(), history);
  }

  /** Records pass through grep, where, mask and limit, so those are made from the last. */
  RecordSink open(RecordSink format) {
    Query.Records how = query.records();
    RecordSink sink = how.limit() == Long.MAX_VALUE ? format : new LimitStage(how.limit(), format);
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
    return packet -> filter.test(record.of(packet));
  }

  /** Returns a selection that first shows each packet to those who must see them all. */
  Predicate<Packet> observing(Predicate<Packet> selection) {
    if (where == null || !where.dependsOnEarlierPackets()) {
      return selection;
    }
    return packet -> {
      history.observe(packet);
      return selection.test(packet);
    };
  }

  void summarize(Summary summary) {
    history.summarize(summary);
  }
}
