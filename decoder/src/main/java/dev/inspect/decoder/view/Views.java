package dev.inspect.decoder.view;

import dev.inspect.decoder.call.CallTracker;
import dev.inspect.decoder.finding.Finding;
import dev.inspect.decoder.finding.FindingListener;
import dev.inspect.decoder.finding.FlowRecord;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.keys.KeySource;
import dev.inspect.decoder.message.MessageDecoder;
import dev.inspect.decoder.message.MessageListener;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketRecord;
import dev.inspect.decoder.packet.PacketSink;
import dev.inspect.decoder.protocol.Protocols;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.select.Search;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Joins the levels that a view needs. What nobody asks for is not computed. */
public final class Views {
  private Views() {}

  /**
   * Returns the sink for packets that gives a query's records to {@code records}.
   *
   * @param live whether someone is waiting, so that findings are also given as they are seen
   */
  public static PacketSink open(
      Query query, boolean live, @Nullable KeySource keys, RecordSink records) throws IOException {
    return query.view() == View.PACKETS
        ? packets(query, records)
        : flows(query, live, keys, records);
  }

  private static PacketSink packets(Query query, RecordSink records) {
    PacketRecord record =
        new PacketRecord(new Packet(), Protocols.map(query.messages().assignments())::summarize);
    return packet -> records.accept(record.of(packet));
  }

  private static PacketSink flows(
      Query query, boolean live, @Nullable KeySource keys, RecordSink records) throws IOException {
    // Messages are searched one by one, after they are read.
    Search search = query.view().readsMessages() ? null : query.search();
    FlowRouter router = new FlowRouter(query.flows(), search);
    if (live) {
      router.announce(records);
    }
    switch (query.view()) {
      case STREAMS -> router.bytes(flow -> new FlowOutput(flow, records));
      case FLOWS -> router.findings(rows(query.flows().problems(), records), false);
      case MESSAGES ->
          router.messages(decoder(query, live, keys, messages(query.flows().side(), records)));
      case CALLS -> {
        CallTracker calls = new CallTracker(records);
        router.messages(decoder(query, live, keys, calls));
        router.attach(calls);
      }
      case PACKETS, TOP ->
          throw new IllegalArgumentException(query.view() + " has no records of flows");
    }
    if (query.decryption().plaintext()) {
      router.plaintext(keys, live);
    }
    return router.tracker();
  }

  private static MessageListener.Factory messages(@Nullable Side side, RecordSink records) {
    return (flow, account) -> {
      FlowOutput output = new FlowOutput(flow, records);
      return side == null ? output : new OneSide(side, output);
    };
  }

  private static MessageDecoder decoder(
      Query query, boolean live, @Nullable KeySource keys, MessageListener.Factory listeners) {
    Query.Messages how = query.messages();
    return new MessageDecoder(
            new MessageDecoder.Settings(
                Protocols.map(how.assignments()), new Budget(how.maxBody()), live, fault -> {}),
            listeners)
        .decryptWith(keys, true);
  }

  private static FindingListener rows(boolean problemsOnly, RecordSink records) {
    return new FindingListener() {
      @Override
      public void closed(Flow flow, List<Finding> findings) {
        if (!problemsOnly || !findings.isEmpty()) {
          records.accept(new FlowRecord(flow, findings));
        }
      }
    };
  }
}
