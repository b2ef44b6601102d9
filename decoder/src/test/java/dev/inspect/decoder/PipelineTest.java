package dev.inspect.decoder;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.capture.Frame;
import dev.inspect.capture.Summary;
import dev.inspect.decoder.format.Format;
import dev.inspect.decoder.format.layout.TextFormat;
import dev.inspect.decoder.format.layout.TextOptions;
import dev.inspect.decoder.packet.PacketRecord;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Masking;
import dev.inspect.decoder.record.NoFields;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.record.TypedRecord;
import dev.inspect.decoder.select.Search;
import dev.inspect.decoder.text.Buffer;
import dev.inspect.decoder.view.Query;
import dev.inspect.decoder.view.View;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class PipelineTest {
  private static final List<Format.Factory> FORMATS =
      List.of(
          Format.json(List.of()),
          Format.raw(false),
          TextFormat.of(new TextOptions(false, true, true, false, TextOptions.Time.UTC, null)));

  static List<View> views() {
    return Stream.of(View.values()).filter(view -> view != View.TOP).toList();
  }

  private static List<String> values(Query query, String sample, String field) {
    Buffer out = new Buffer();
    Samples.run(query, Samples.named(sample), Format.columns(List.of(field)).open(out)::write);
    return out.toString().lines().toList();
  }

  @ParameterizedTest
  @MethodSource("views")
  void aCopyReadsAsItsRecordDidAfterTheRunHasMovedOn(View view) {
    for (Path sample : Samples.all()) {
      for (Format.Factory factory : FORMATS) {
        Buffer direct = new Buffer();
        Format format = factory.open(direct);
        List<TypedRecord> copies = new ArrayList<>();
        Samples.run(
            Query.of(view),
            sample,
            record -> {
              format.write(record);
              copies.add(record.copy());
              if (record instanceof PacketRecord borrowed) {
                Frame frame = borrowed.packet().frame();
                Arrays.fill(
                    frame.data(), frame.offset(), frame.offset() + frame.captured(), (byte) 0);
              }
            });
        Buffer later = new Buffer();
        copies.forEach(factory.open(later)::write);
        assertEquals(direct.toString(), later.toString(), sample.toString());
      }
    }
  }

  @Test
  void aLimitCountsRecordsAfterTheSearchAndEndsTheRun() {
    Query query = Query.of(View.MESSAGES).with(new Search("^SET|^GET", false, false, false));
    List<String> all = values(query, "redis", "summary");
    Query limited = query.with(new Query.Records(Masking.NONE, 2));
    assertTrue(all.size() > 2);
    assertEquals(all.subList(0, 2), values(limited, "redis", "summary"));
    assertTrue(seen(limited) < seen(query));
  }

  private static long seen(Query query) {
    return Samples.run(query, Samples.named("redis"), RecordSink.NONE)
        .counts()
        .get("packet(s) seen");
  }

  @Test
  void theCountsOfTwoRunsAddUp() {
    Query query = Query.of(View.STREAMS);
    Summary one = Samples.run(query, Samples.named("capture-gap"), RecordSink.NONE);
    long missing = one.counts().get("byte(s) missing from streams");
    one.add(Samples.run(query, Samples.named("capture-gap"), RecordSink.NONE));
    assertTrue(
        one.toString().endsWith(2 * missing + " bytes missing from streams"), one.toString());
  }

  @Test
  void aGrpcCallIsOneRecord() {
    List<String> protocols = values(Query.of(View.CALLS), "grpc", "protocol");
    assertEquals(Set.of("grpc"), Set.copyOf(protocols));
    assertEquals(
        Collections.frequency(values(Query.of(View.MESSAGES), "grpc", "kind"), "status"),
        protocols.size());
  }

  @Test
  void whatNothingReadsIsNotGiven() {
    Set<String> given = new TreeSet<>();
    FieldVisitor ports =
        new NoFields() {
          @Override
          public void beginObject(Field field) {
            given.add(field.name());
          }

          @Override
          public void word(Field field, String value) {
            given.add(field.name());
          }
        };
    Samples.run(Query.of(View.PACKETS), Samples.named("http"), record -> record.describe(ports));
    assertEquals(Set.of("proto", "type"), given);
  }
}
