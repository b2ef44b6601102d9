package dev.inspect.decoder.call;

import dev.inspect.capture.Summary;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.message.MessageListener;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.record.Sink;
import java.util.Set;
import java.util.function.Predicate;

/** Joins the messages of a run into calls, and gives each when its outcome is known. */
public final class CallTracker implements MessageListener.Factory, Sink {
  final RecordSink records;
  final Predicate<Field> wanted;
  final boolean keepsContent;

  /** See {@link RecordSink#readsWholeCalls}. */
  final boolean whole;

  /** If there are any, the only protocols whose calls are given. */
  final Set<String> protocols;

  final Summary leftOut = new Summary();
  long orphans;
  long toGroups;
  long unread;

  public CallTracker(RecordSink records) {
    this(records, Set.of());
  }

  /** With {@code protocols}, gives their calls alone, and not the ones that those carry. */
  public CallTracker(RecordSink records, Set<String> protocols) {
    this.records = records;
    this.protocols = protocols;
    wanted = records::reads;
    keepsContent = records.reads(CallRecord.REQUEST) || records.reads(CallRecord.RESPONSE);
    whole = records.readsWholeCalls();
  }

  @Override
  public MessageListener open(Flow flow, Account account) {
    return new FlowCalls(this, flow, account);
  }

  @Override
  public void summarize(Summary summary) {
    summarizeCalls(summary);
    summary.count(unread, "byte(s) in no known message (see --show messages)");
  }

  /** Adds all but the bytes of no known protocol, for a run that shows those. */
  public void summarizeCalls(Summary summary) {
    summary.add(leftOut);
    summary.count(orphans, "reply(ies) to requests that were not captured");
    summary.count(toGroups, "request(s) to a multicast group left out");
  }
}
