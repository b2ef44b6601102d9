package dev.inspect.decoder.format.html;

import dev.inspect.capture.Frame;
import dev.inspect.capture.Summary;
import dev.inspect.decoder.call.Outcome;
import dev.inspect.decoder.call.Timings;
import dev.inspect.decoder.finding.Finding;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.format.JsonText;
import dev.inspect.decoder.format.redact.Redaction;
import dev.inspect.decoder.group.Latencies;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.record.Masking;
import dev.inspect.decoder.text.Buffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Writes the JSON that the page's script reads. Times are milliseconds: a step's from the start of
 * its flow, and any other from the first packet. What does not apply is absent.
 */
final class PageData {
  /** How many of a finding's servers are named. */
  private static final int SERVERS = 3;

  private final HtmlReport report;
  private final Overview overview;
  private final Buffer out;
  private final JsonText json;
  private final PageText text;
  private final long origin;

  /**
   * How far the data has been searched for what {@link Page} will escape, and how much that adds.
   */
  private int measured;

  private long growth;

  PageData(HtmlReport report, Buffer out) {
    this.report = report;
    this.out = out;
    overview = report.overview;
    json = new JsonText(out);
    text = new PageText(json, Redaction.of(report.masking));
    origin = overview.timeline.first();
  }

  /** Gives up, and returns false, once it is over the limit. */
  boolean write(HtmlReport.Run run, int limit) {
    json.object();
    run(run);
    totals(run.seen());
    timeline();
    troubles();
    operations("slowest", overview.operations.slowest());
    operations("failing", overview.operations.failing());
    boolean fits =
        list("flows", report.listing.flows.ranked(), this::flow, limit)
            && list("calls", report.listing.calls(), this::call, limit);
    json.endObject();
    out.takeBack(',');
    return fits;
  }

  private <T> boolean list(String key, List<T> items, Consumer<T> writer, int limit) {
    json.key(key).list();
    for (T item : items) {
      writer.accept(item);
      growth += Page.growth(out.array(), Math.min(measured, out.size()), out.size());
      measured = out.size();
      if (out.size() + growth > limit) {
        return false;
      }
    }
    json.endList();
    return true;
  }

  private void run(HtmlReport.Run run) {
    text.member("source", Scan.shorten(run.source(), 200));
    text.member("version", run.version());
    text.member("failure", run.failure());
    text.members("filters", report.filter.words());
    List<String> counts = new ArrayList<>();
    run.counts()
        .counts()
        .forEach(
            (what, count) -> {
              Summary one = new Summary();
              one.always(count, what);
              counts.add(one.toString());
            });
    text.members("discards", counts);
    json.key("masked").flag(report.masking != Masking.NONE).key("squeezed").flag(report.squeezed());
    if (!overview.timeline.isEmpty()) {
      json.key("began").millis(origin).key("duration").millis(overview.timeline.duration());
    }
  }

  private void totals(long seen) {
    json.key("totals").object().key("seen").number(seen).key("selected").number(report.packets);
    json.key("encrypted").number(overview.encrypted).key("waiting").number(overview.waiting);
    json.key("packets").number(overview.packets).key("bytes").number(overview.bytes);
    json.key("flows").number(overview.flows).key("troubled").number(overview.troubled);
    json.key("calls").number(overview.calls).key("unkept").number(report.unkeptCalls);
    json.key("ungrouped").number(overview.operations.uncounted());
    for (Outcome outcome : Outcome.values()) {
      json.key(outcome.word()).number(overview.outcomes.getOrDefault(outcome, 0L));
    }
    json.endObject();
  }

  private void timeline() {
    Timeline timeline = overview.timeline;
    json.key("timeline").object().key("width").millis(timeline.width());
    json.key("start").millis(-Math.floorMod(origin, timeline.width())).key("spans").list();
    for (Timeline.Span span : timeline.spans()) {
      json.object().key("sent").number(span.sent).key("received").number(span.received);
      json.key("failed").number(span.failed).key("troubled").number(span.troubled);
      latencies(span.latencies);
      json.endObject();
    }
    json.endList().endObject();
  }

  private void latencies(@Nullable Latencies latencies) {
    if (latencies != null && !latencies.isEmpty()) {
      json.key("p50").millis(latencies.percentile(50)).key("p95").millis(latencies.percentile(95));
      json.key("max").millis(latencies.percentile(100));
    }
  }

  private void troubles() {
    json.key("troubles").list();
    for (Overview.Trouble trouble : overview.troubles()) {
      Headline headline = Headline.of(trouble.code);
      json.object().key("code").text(trouble.code.word()).key("title").text(headline.words());
      json.key("impact").text(word(headline.impact())).key("flows").number(trouble.flows);
      text.members(
          "servers",
          trouble.servers.entrySet().stream()
              .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
              .limit(SERVERS)
              .map(Map.Entry::getKey)
              .toList());
      json.key("moreServers").flag(trouble.servers.size() > SERVERS).endObject();
    }
    json.endList();
  }

  private void operations(String key, List<OperationTable.Row> rows) {
    json.key(key).list();
    for (OperationTable.Row row : rows) {
      json.object().key("calls").number(row.calls).key("failed").number(row.failed);
      text.member("protocol", row.protocol);
      text.member("operation", row.operation);
      text.member("complaint", row.complaint);
      latencies(row.latencies);
      json.endObject();
    }
    json.endList();
  }

  private void flow(ListedFlow listed) {
    Flow flow = listed.flow();
    json.object().key("id").number(flow.id()).key("transport").text(flow.proto());
    ends(flow, Side.CLIENT);
    text.member("clientNat", flow.translatedEndpoint(Side.CLIENT));
    text.member("serverNat", flow.translatedEndpoint(Side.SERVER));
    text.member("protocol", listed.protocol());
    text.member("process", flow.process());
    moment("start", flow.firstTime(), origin);
    json.key("duration").millis(flow.duration()).key("state").text(listed.record().condition());
    json.key("sent")
        .number(flow.bytes(Side.CLIENT))
        .key("received")
        .number(listed.record().received());
    json.key("packets").number(flow.packets(Side.CLIENT) + flow.packets(Side.SERVER));
    count("calls", listed.calls());
    count("failed", listed.failed());
    length("rtt", flow.rtt());
    json.key("findings").list();
    for (Finding finding : listed.record().findings()) {
      json.object().key("code").text(finding.code().word());
      text.member("text", finding.text());
      json.key("packets").list();
      finding.packets().forEach(json::number);
      json.endList().endObject();
    }
    json.endList().key("steps").list();
    listed.ladder().steps().forEach(step -> step(step, flow.firstTime()));
    json.endList().endObject();
  }

  private void ends(Flow flow, Side client) {
    json.key("client")
        .text(flow.endpoint(client))
        .key("server")
        .text(flow.endpoint(client.other()));
  }

  /** Most steps are segments from the client, so those two facts go unsaid. */
  private void step(Step step, long start) {
    json.object().key("n").number(step.number);
    moment("t", step.time, start);
    count("back", step.from == Side.SERVER ? 1 : 0);
    count("skippedPackets", step.skippedPackets);
    count("skippedMessages", step.skippedMessages);
    if (step.kind == Step.Kind.SEGMENT) {
      json.key("flags").number(step.flags).key("seq").number(Integer.toUnsignedLong(step.sequence));
      count("ack", Integer.toUnsignedLong(step.acknowledged));
    } else {
      json.key("kind").text(word(step.kind));
    }
    if (step.mark != null) {
      json.key("mark").text(word(step.mark));
    }
    if (step.excerpt != null) {
      text.excerpt(step.excerpt);
    } else {
      count("size", step.length);
    }
    json.endObject();
  }

  private void call(ListedCall call) {
    Timings timings = call.timings;
    json.object().key("flow").number(call.flow.id()).key("outcome").text(call.outcome.word());
    ends(call.flow, call.from);
    text.member("protocol", call.protocol);
    text.member("operation", call.operation);
    text.members("notes", call.notes);
    moment("start", timings.start(), origin);
    length("connect", timings.connect());
    length("tls", timings.tls());
    length("idle", timings.idle());
    length("send", timings.send());
    length("wait", timings.await());
    length("receive", timings.receive());
    side("request", call.request);
    side("response", call.response);
    json.endObject();
  }

  private void side(String key, @Nullable Excerpt excerpt) {
    if (excerpt != null) {
      json.key(key).object();
      text.excerpt(excerpt);
      json.endObject();
    }
  }

  private void moment(String key, long time, long since) {
    if (time != Frame.NO_TIME && since != Frame.NO_TIME) {
      json.key(key).millis(time - since);
    }
  }

  private void length(String key, long nanos) {
    if (nanos > 0) {
      json.key(key).millis(nanos);
    }
  }

  private void count(String key, long count) {
    if (count != 0) {
      json.key(key).number(count);
    }
  }

  private static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }
}
