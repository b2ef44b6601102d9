package dev.inspect.decoder.view;

import dev.inspect.capture.Summary;
import dev.inspect.capture.linux.HostSockets;
import dev.inspect.decoder.call.CallTracker;
import dev.inspect.decoder.finding.Finding;
import dev.inspect.decoder.finding.FindingCounts;
import dev.inspect.decoder.finding.FindingListener;
import dev.inspect.decoder.finding.FlowRecord;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.keys.KeySource;
import dev.inspect.decoder.message.MessageListener;
import dev.inspect.decoder.message.MessageTee;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketRecord;
import dev.inspect.decoder.packet.PacketSink;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.record.Sink;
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
      Query query,
      boolean live,
      @Nullable KeySource keys,
      @Nullable HostSockets host,
      RecordSink records)
      throws IOException {
    return query.view() == View.PACKETS
        ? packets(query, records)
        : flows(query, live, keys, host, records);
  }

  /** Returns the sink for packets that shows an observer their flows. */
  public static PacketSink observe(
      Query query,
      boolean live,
      @Nullable KeySource keys,
      @Nullable HostSockets host,
      FlowObserver observer)
      throws IOException {
    FlowRouter router = new FlowRouter(query, keys);
    router.host(host);
    router.findings(observer, live);
    router.watch(observer::monitor);
    RecordSink records = observer.records();
    CallTracker calls = new CallTracker(records);
    router.messages(
        live,
        (flow, account) ->
            new MessageTee(new FlowOutput(flow, records), calls.open(flow, account)));
    router.attach(
        new Sink() {
          @Override
          public void summarize(Summary summary) {
            calls.summarizeCalls(summary);
          }
        });
    if (query.decryption().plaintext()) {
      router.plaintext(live);
    }
    return router.tracker();
  }

  private static PacketSink packets(Query query, RecordSink records) {
    PacketRecord record =
        new PacketRecord(new Packet(), new DatagramSummaries(query.messages().assignments()));
    return packet -> records.accept(record.of(packet));
  }

  private static PacketSink flows(
      Query query,
      boolean live,
      @Nullable KeySource keys,
      @Nullable HostSockets host,
      RecordSink records)
      throws IOException {
    FlowRouter router = new FlowRouter(query, keys);
    router.host(host);
    FindingCounts counts = new FindingCounts();
    if (live) {
      router.announce(records);
    }
    switch (query.view()) {
      case STREAMS -> router.bytes(flow -> new FlowOutput(flow, records));
      case FLOWS -> router.findings(rows(query.flows().problems(), counts, records), false);
      case MESSAGES -> router.messages(live, messages(query.flows().side(), records));
      case CALLS -> {
        CallTracker calls = new CallTracker(records, query.messages().callProtocols());
        router.messages(live, calls);
        router.attach(calls);
      }
      case PACKETS, TOP ->
          throw new IllegalArgumentException(query.view() + " has no records of flows");
    }
    if (query.decryption().plaintext()) {
      router.plaintext(live);
    }
    PacketSink tracker = router.tracker();
    if (query.flows().problems()) {
      router.attach(counts);
    }
    return tracker;
  }

  private static MessageListener.Factory messages(@Nullable Side side, RecordSink records) {
    return (flow, account) -> {
      FlowOutput output = new FlowOutput(flow, records);
      return side == null ? output : new OneSide(side, output);
    };
  }

  private static FindingListener rows(
      boolean problemsOnly, FindingCounts counts, RecordSink records) {
    return new FindingListener() {
      @Override
      public void closed(Flow flow, List<Finding> findings) {
        counts.add(findings);
        if (!problemsOnly || !findings.isEmpty()) {
          records.accept(new FlowRecord(flow, findings));
        }
      }
    };
  }
}
