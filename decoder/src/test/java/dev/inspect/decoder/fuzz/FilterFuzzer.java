package dev.inspect.decoder.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inspect.decoder.Samples;
import dev.inspect.decoder.filter.Filter;
import dev.inspect.decoder.filter.FilterException;
import dev.inspect.decoder.lookup.PacketHistory;
import dev.inspect.decoder.packet.PacketRecord;
import dev.inspect.decoder.record.TypedRecord;
import dev.inspect.decoder.view.Query;
import dev.inspect.decoder.view.View;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** Any expression is refused with a place in it, or else can be asked of any record. */
public final class FilterFuzzer {
  private static final Map<View, List<TypedRecord>> RECORDS = new EnumMap<>(View.class);

  static final List<String> EXAMPLES =
      List.of(
          "ip.addr == 10.0.0.0/8 && tcp.flags.syn == 1 xor !(ipv6.dst in {ff02::/16, ::1})",
          "status >= 500 or latency * 2 > 200ms and response_len < 1.5MB",
          "tcp.port not in {80, 0x1bb, 8000..8100} and tcp.flags & 0x12 == 0b10",
          "tcp.payload[0:4,-2:,1-2] == 47:45:54 || frame contains \"a\\x00\\u00e9\\n\" || eth.src[0] & 1",
          "lower(headers.host) matches r\"^(a|b{2,3})\\d+$\" and all len(target) !== 'a'",
          "dns.qry.type == A or count(dns.a) > {dns.count.answers - 1} % 2 or http contains GET",
          "time > \"2030-01-31 14:00:00.5+01:00\" or findings.code == refused or tcp.stream == 0",
          "ip.src#-1 & 255.0.0.0 == ip.dst#1 or frame.time_delta > 1us or tcp.seq + tcp.len > 9");

  private FilterFuzzer() {}

  /** Writes the examples into a corpus. */
  public static void main(String[] arguments) throws IOException {
    for (int i = 0; i < EXAMPLES.size(); i++) {
      Files.writeString(Path.of(arguments[0], "example-" + i), EXAMPLES.get(i));
    }
  }

  private static List<TypedRecord> records(View view) {
    List<TypedRecord> records = new ArrayList<>();
    for (String name : List.of("http", "dns", "tls", "vxlan", "unreachable")) {
      List<TypedRecord> all = new ArrayList<>();
      Samples.run(Query.of(view), Samples.named(name), record -> all.add(record.copy()));
      records.addAll(
          all.subList(Math.max(0, Math.min(3, all.size() - 2)), Math.min(5, all.size())));
    }
    return records;
  }

  public static void fuzzerTestOneInput(byte[] input) {
    String expression = new String(input, UTF_8);
    for (View view : List.of(View.PACKETS, View.MESSAGES, View.CALLS, View.FLOWS)) {
      PacketHistory history = new PacketHistory();
      Filter filter;
      try {
        filter = Filter.compile(expression, view, history);
      } catch (FilterException e) {
        if (e.start() < 0 || e.start() > expression.length() || e.end() <= e.start()) {
          throw new AssertionError("no place for " + e.getMessage(), e);
        }
        continue;
      }
      for (TypedRecord record : RECORDS.computeIfAbsent(view, FilterFuzzer::records)) {
        if (record instanceof PacketRecord packet) {
          history.observe(packet.packet());
        }
        boolean first = filter.test(record);
        if (filter.test(record) != first) {
          throw new AssertionError("the answer changes");
        }
      }
    }
  }
}
