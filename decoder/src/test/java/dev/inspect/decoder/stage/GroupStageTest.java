package dev.inspect.decoder.stage;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.capture.Summary;
import dev.inspect.decoder.Samples;
import dev.inspect.decoder.group.GroupRecord;
import dev.inspect.decoder.group.GroupTable;
import dev.inspect.decoder.group.Grouping;
import dev.inspect.decoder.group.Measure;
import dev.inspect.decoder.lookup.PacketHistory;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.record.TypedRecord;
import dev.inspect.decoder.view.Catalogue;
import dev.inspect.decoder.view.Query;
import dev.inspect.decoder.view.View;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GroupStageTest {
  private static final long SECOND = 1_000_000_000;

  private final List<GroupRecord> rows = new ArrayList<>();

  /** A call with only the fields that a table reads. */
  private record FakeCall(String operation, long latency) implements TypedRecord {
    private static final Schema CALL = Catalogue.schema(View.CALLS);
    private static final List<Field> FIELDS =
        Stream.of("type", "operation", "outcome", "latency")
            .map(name -> CALL.named(name).get(0))
            .toList();

    @Override
    public void describe(FieldVisitor out) {
      out.word(FIELDS.get(0), "call");
      out.text(FIELDS.get(1), operation);
      out.word(FIELDS.get(2), "ok");
      out.duration(FIELDS.get(3), latency);
    }

    @Override
    public TypedRecord copy() {
      return this;
    }
  }

  private GroupStage stage(Grouping grouping) {
    GroupFields fields = new GroupFields(grouping, View.CALLS, new PacketHistory());
    return new GroupStage(fields, false, Long.MAX_VALUE, row -> rows.add((GroupRecord) row));
  }

  private List<Long> column(Measure measure) {
    return rows.stream().map(row -> row.get(measure)).toList();
  }

  @Property(seed = "14", tries = 60)
  void percentilesAreWithinOnePercent(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    long[] latencies =
        LongStream.generate(() -> (long) Math.exp(random.nextDouble() * 26))
            .limit(1 + random.nextInt(random.nextBoolean() ? 130 : 5000))
            .toArray();
    rows.clear();
    GroupStage stage = stage(Grouping.by("operation"));
    LongStream.of(latencies).forEach(latency -> stage.accept(new FakeCall("GET /", latency)));
    stage.finish();
    Arrays.sort(latencies);
    assertEquals(List.of(latencies[0]), column(Measure.MIN));
    assertEquals(List.of(latencies[latencies.length - 1]), column(Measure.MAX));
    Map.of(Measure.P50, 50, Measure.P95, 95, Measure.P99, 99)
        .forEach(
            (measure, percent) -> {
              double exact = (double) latencies[(latencies.length * percent + 99) / 100 - 1];
              assertEquals(exact, (double) rows.get(0).get(measure), exact / 100, measure.word());
            });
  }

  @Test
  void groupsPastTheBoundShareTheLastRow() throws IOException {
    GroupStage stage = stage(Grouping.by("operation"));
    for (int i = 0; i < GroupTable.MAX_TIMED_GROUPS + 7; i++) {
      stage.accept(new FakeCall("GET /" + i, 1));
    }
    stage.accept(new FakeCall("GET /9", 1));
    stage.finish();
    GroupRecord last = rows.get(GroupTable.MAX_TIMED_GROUPS);
    assertEquals(List.of(last), rows.stream().filter(GroupRecord::overflow).toList());
    assertEquals(List.of(2L, 7L), List.of(rows.get(0).get(Measure.COUNT), last.get(Measure.COUNT)));
    Summary summary = new Summary();
    stage.summarize(summary);
    assertTrue(
        summary.toString().startsWith("7 records counted in the overflow row"), summary.toString());
  }

  @Test
  void spansFollowTheClockThroughSilenceJitterAndSetbacks() throws IOException {
    GroupStage stage = stage(new Grouping(List.of(), Duration.ofSeconds(1), "count"));
    long[] tenths = {10_001, 10_009, 10_010, 10_008, 10_040, 900_000, 5};
    int[] rowsSoFar = {0, 0, 1, 1, 4, 5, 6};
    for (int i = 0; i < tenths.length; i++) {
      stage.advance(tenths[i] * SECOND / 10);
      assertEquals(rowsSoFar[i], rows.size());
      stage.accept(new FakeCall("GET /", 1));
    }
    stage.finish();
    assertEquals(List.of(2L, 2L, 0L, 0L, 1L, 1L, 1L), column(Measure.COUNT));
  }

  @ParameterizedTest
  @ValueSource(strings = {"PACKETS", "STREAMS", "MESSAGES", "CALLS", "FLOWS"})
  void everyRecordIsInOneRow(View view) {
    Grouping grouping = new Grouping(List.of("src", "dport"), Duration.ofMillis(10), "bytes");
    for (Path sample : Samples.all()) {
      long[] left = {0};
      Samples.run(Query.of(view), sample, record -> left[0]++);
      Samples.run(
          Query.of(view).with(Query.Records.ALL.grouped(grouping)),
          sample,
          row -> left[0] -= ((GroupRecord) row).get(Measure.COUNT));
      assertEquals(0, left[0], sample.toString());
    }
  }

  @Test
  void aRecordCountsOnceUnderEachDistinctValue() {
    // Both of a loopback packet's addresses are the same, and its ports differ.
    Query query = Query.of(View.PACKETS);
    long[] packets = {0};
    Samples.run(query, Samples.named("http"), record -> packets[0]++);
    Samples.run(
        query.with(Query.Records.ALL.grouped(Grouping.by("ip.addr", "tcp.port"))),
        Samples.named("http"),
        row -> rows.add((GroupRecord) row));
    assertEquals(List.of(packets[0], packets[0]), column(Measure.COUNT));
  }
}
