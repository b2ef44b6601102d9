package dev.inspect.cli.ask;

import dev.inspect.capture.FrameSource;
import dev.inspect.capture.file.CaptureFile;
import dev.inspect.decoder.Pipeline;
import dev.inspect.decoder.filter.Filter;
import dev.inspect.decoder.lookup.Accessor;
import dev.inspect.decoder.lookup.FieldScope;
import dev.inspect.decoder.lookup.HeaderNames;
import dev.inspect.decoder.lookup.PacketHistory;
import dev.inspect.decoder.lookup.ValueType;
import dev.inspect.decoder.lookup.Values;
import dev.inspect.decoder.packet.PacketRecord;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.select.Network;
import dev.inspect.decoder.text.Addresses;
import dev.inspect.decoder.text.Buffer;
import dev.inspect.decoder.text.Reals;
import dev.inspect.decoder.view.Query;
import dev.inspect.decoder.view.View;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Compares our answers with tshark's on one capture. Each method returns the differences. */
final class Agreement {
  private final Path capture;

  /** For each of Wireshark's names, the values that it has here, as a filter would write them. */
  final Map<String, Set<String>> seen = new TreeMap<>();

  final Map<String, ValueType> types = new TreeMap<>();

  /** How many of the expressions selected some frames, but not all. */
  int telling;

  Agreement(Path capture) {
    this.capture = capture;
  }

  private void read(View view, PacketHistory history, RecordSink records) throws IOException {
    try (FrameSource source = CaptureFile.open(capture);
        Pipeline pipeline =
            Pipeline.open(
                Query.of(view),
                source,
                () ->
                    record -> {
                      if (record instanceof PacketRecord packet) {
                        history.observe(packet.packet());
                      }
                      records.accept(record);
                    })) {
      pipeline.run();
    }
  }

  /** Every field of every packet. */
  List<String> headerFields() throws IOException {
    PacketHistory history = new PacketHistory();
    FieldScope scope = new FieldScope(View.PACKETS, history);
    Map<String, Accessor> fields = new LinkedHashMap<>();
    HeaderNames.names().forEach(name -> fields.put(name, scope.wireshark(name)));
    List<String> names = List.copyOf(fields.keySet());
    Iterator<String[]> frames = Tshark.fields(capture, names).iterator();
    List<String> differences = new ArrayList<>();
    read(
        View.PACKETS,
        history,
        record -> {
          scope.load(record);
          String[] theirs = frames.next();
          for (int i = 0; i < names.size(); i++) {
            String name = names.get(i);
            Accessor field = fields.get(name);
            List<String> ours = written(field.read());
            types.put(name, field.types().iterator().next());
            seen.computeIfAbsent(name, unused -> new TreeSet<>()).addAll(ours);
            if (!same(name, ours, theirs[i])) {
              long number = ((PacketRecord) record).packet().number();
              differences.add(name + " in frame " + number + ": " + ours + ", not " + theirs[i]);
            }
          }
        });
    return differences;
  }

  private boolean same(String name, List<String> ours, String printed) {
    ValueType type = types.get(name);
    List<String> theirs =
        split(name.equals("frame.interface_name") ? printed.replace("unknown", "") : printed, type);
    // tshark words a protocol and a time in its own way.
    boolean worded =
        type == ValueType.TIME || (type == ValueType.BYTES && !name.endsWith("payload"));
    return worded
        ? ours.isEmpty() == theirs.isEmpty()
        : ours.stream().sorted().toList().equals(theirs);
  }

  private static List<String> split(String printed, ValueType type) {
    return printed.isEmpty()
        ? List.of()
        : Stream.of(
                type == ValueType.TEXT
                    ? printed.replace("\\n", "\n").split("\\|", -1)
                    : printed.split("\\|", -1))
            .map(
                value ->
                    type.isNumeric() && value.startsWith("0x")
                        ? Long.decode(value).toString()
                        : value)
            .map(
                value ->
                    type == ValueType.IPV6
                        ? Network.parse(value).toString().replace("/128", "")
                        : value)
            .sorted()
            .toList();
  }

  /** The values that each name of HTTP, DNS and TLS has anywhere, as frames are not messages. */
  List<String> messageFields(List<String> names) throws IOException {
    FieldScope scope = new FieldScope(View.MESSAGES, new PacketHistory());
    List<Accessor> fields = names.stream().map(scope::wireshark).toList();
    List<Set<String>> ours = names.stream().<Set<String>>map(unused -> new TreeSet<>()).toList();
    read(
        View.MESSAGES,
        new PacketHistory(),
        record -> {
          scope.load(record);
          for (int i = 0; i < names.size(); i++) {
            ours.get(i).addAll(written(fields.get(i).read()));
          }
        });
    List<String[]> frames = Tshark.fields(capture, names);
    List<String> differences = new ArrayList<>();
    for (int i = 0; i < names.size(); i++) {
      Set<String> theirs = new TreeSet<>();
      for (String[] frame : frames) {
        theirs.addAll(split(frame[i], fields.get(i).types().iterator().next()));
      }
      if (!theirs.equals(ours.get(i))) {
        differences.add(names.get(i) + ": " + ours.get(i) + ", not " + theirs);
      }
    }
    return differences;
  }

  private static List<String> written(Values values) {
    List<String> written = new ArrayList<>();
    for (int i = 0; i < values.count(); i++) {
      Values.Item value = values.get(i);
      int end = value.at() + value.length();
      written.add(
          switch (value.type()) {
            case NUMBER, FLAG, OBJECT -> Long.toString(value.number());
            case REAL -> Reals.text(Reals.unpack(value.number()));
            case DURATION -> new Buffer().seconds(value.number(), 9).toString();
            case TIME -> '"' + Instant.EPOCH.plusNanos(value.number()).toString() + '"';
            case IPV4, IPV6 -> Addresses.ip(value.data(), value.at(), value.length());
            case MAC -> HexFormat.ofDelimiter(":").formatHex(value.data(), value.at(), end);
            case BYTES -> HexFormat.of().formatHex(value.data(), value.at(), end);
            case TEXT -> value.text();
          });
    }
    return written;
  }

  /** The frames that each expression selects. One that tshark refuses is a difference. */
  List<String> selections(List<String> expressions, Path folder) throws IOException {
    PacketHistory history = new PacketHistory();
    List<Filter> filters =
        expressions.stream().map(text -> Filter.compile(text, View.PACKETS, history)).toList();
    List<List<Long>> ours = filters.stream().<List<Long>>map(unused -> new ArrayList<>()).toList();
    long[] frames = {0};
    read(
        View.PACKETS,
        history,
        record -> {
          frames[0]++;
          for (int i = 0; i < filters.size(); i++) {
            if (filters.get(i).test(record)) {
              ours.get(i).add(frames[0]);
            }
          }
        });
    List<List<Long>> theirs = Tshark.select(capture, expressions, folder);
    List<String> differences = new ArrayList<>();
    for (int i = 0; i < filters.size(); i++) {
      telling += ours.get(i).isEmpty() || ours.get(i).size() == frames[0] ? 0 : 1;
      if (!ours.get(i).equals(theirs.get(i))) {
        differences.add(
            expressions.get(i)
                + ": only we select "
                + surplus(ours.get(i), theirs.get(i))
                + ", only tshark "
                + surplus(theirs.get(i), ours.get(i)));
      }
    }
    return differences;
  }

  private static List<Long> surplus(List<Long> these, List<Long> those) {
    return these.stream().filter(Predicate.not(Set.copyOf(those)::contains)).limit(5).toList();
  }
}
