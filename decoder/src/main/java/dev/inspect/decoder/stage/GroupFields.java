package dev.inspect.decoder.stage;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.filter.Filter;
import dev.inspect.decoder.group.Grouping;
import dev.inspect.decoder.group.Measure;
import dev.inspect.decoder.group.Tally;
import dev.inspect.decoder.lookup.Accessor;
import dev.inspect.decoder.lookup.FieldScope;
import dev.inspect.decoder.lookup.PacketHistory;
import dev.inspect.decoder.lookup.ValueType;
import dev.inspect.decoder.lookup.Values;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.TypedRecord;
import dev.inspect.decoder.view.View;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads from a view's records what a grouping needs: their keys, and their amounts. */
public final class GroupFields {
  private static final byte[] FINDING = "finding".getBytes(US_ASCII);
  private static final byte[] OK = "ok".getBytes(US_ASCII);
  private static final byte[] FAILED = "failed".getBytes(US_ASCII);

  private final FieldScope scope;
  private final Grouping grouping;
  private final Accessor[] keys;
  private final Accessor[] sizes;
  private final @Nullable Accessor type;
  private final @Nullable Accessor outcome;
  private final @Nullable Accessor latency;
  private final @Nullable Accessor time;
  private long size;
  private long nanos;
  private boolean failed;
  private boolean incomplete;

  /** Throws an {@link IllegalArgumentException} if the view lacks what the grouping names. */
  public GroupFields(Grouping grouping, View view, PacketHistory history) {
    this.grouping = grouping;
    scope = new FieldScope(view, history);
    keys = new Accessor[grouping.by().size()];
    for (int i = 0; i < keys.length; i++) {
      keys[i] = key(grouping.by().get(i));
    }
    List<String> lengths =
        switch (view) {
          case PACKETS -> List.of("len");
          case STREAMS -> List.of("payload_len");
          case MESSAGES -> List.of("body_len", "payload_len");
          case CALLS -> List.of("request_len", "response_len");
          case FLOWS, TOP -> List.of("bytes_sent", "bytes_received");
        };
    sizes = new Accessor[lengths.size()];
    for (int i = 0; i < sizes.length; i++) {
      sizes[i] = requireNonNull(scope.own(lengths.get(i)));
    }
    type = view == View.PACKETS ? null : scope.own("type");
    outcome = view == View.CALLS ? scope.own("outcome") : null;
    latency = view.readsMessages() ? scope.own("latency") : null;
    time = view == View.FLOWS ? scope.own("time") : null;
    Measure sort = grouping.measure();
    if (sort != null && !measures().contains(sort)) {
      throw new IllegalArgumentException(
          "--sort: " + view.word() + " have no " + grouping.sort() + ": use --show calls");
    }
  }

  /**
   * A name means what it does in {@code --fields}; Wireshark's serve where we have no such name.
   */
  private Accessor key(String name) {
    Accessor field = scope.own(name);
    field = field == null ? scope.wireshark(name) : field;
    if (field == null) {
      throw new IllegalArgumentException("--by: " + scope.explain(name).message());
    } else if (field.types().contains(ValueType.OBJECT)) {
      throw new IllegalArgumentException(
          "--by: " + name + " has no value: name one of its fields, which inspect fields lists");
    }
    return field;
  }

  public Grouping grouping() {
    return grouping;
  }

  /** What this view's groups have. */
  public List<Measure> measures() {
    List<Measure> measures = new ArrayList<>();
    for (Measure measure : Measure.values()) {
      boolean ofCalls = measure == Measure.FAILED || measure == Measure.INCOMPLETE;
      if (ofCalls ? outcome != null : !measure.isLatency() || latency != null) {
        measures.add(measure);
      }
    }
    return measures;
  }

  /** As {@link Filter#dependsOnEarlierPackets}. */
  public boolean dependsOnEarlierPackets() {
    return scope.usesHistory();
  }

  boolean reads(Field field) {
    return scope.reads(field);
  }

  /** Takes a record, and says whether it counts. A live view's findings are none of its records. */
  boolean load(TypedRecord record) {
    scope.load(record);
    if (type != null && is(type, FINDING)) {
      return false;
    }
    size = 0;
    for (Accessor length : sizes) {
      long part = number(length, 0);
      // A message's two lengths are of one payload.
      size = scope.view() == View.MESSAGES ? Math.max(size, part) : size + part;
    }
    nanos = latency == null ? -1 : number(latency, -1);
    failed = outcome != null && is(outcome, FAILED);
    incomplete = outcome != null && !failed && !is(outcome, OK);
    return true;
  }

  private static long number(Accessor field, long otherwise) {
    Values values = field.read();
    return values.count() == 0 ? otherwise : values.get(0).number();
  }

  private static boolean is(Accessor field, byte[] word) {
    Values.Item value = field.read().get(0);
    return Arrays.equals(
        value.data(), value.at(), value.at() + value.length(), word, 0, word.length);
  }

  int keyCount() {
    return keys.length;
  }

  Values key(int index) {
    return keys[index].read();
  }

  /** When a flow began. */
  long time() {
    return time == null ? Frame.NO_TIME : number(time, Frame.NO_TIME);
  }

  void addTo(Tally tally) {
    tally.add(size, failed, incomplete, nanos);
  }
}
