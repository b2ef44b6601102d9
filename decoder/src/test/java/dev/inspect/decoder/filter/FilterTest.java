package dev.inspect.decoder.filter;

import static org.junit.jupiter.api.Assertions.assertAll;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.decoder.Samples;
import dev.inspect.decoder.lookup.Accessor;
import dev.inspect.decoder.lookup.FieldScope;
import dev.inspect.decoder.lookup.HeaderNames;
import dev.inspect.decoder.lookup.MessageNames;
import dev.inspect.decoder.lookup.PacketHistory;
import dev.inspect.decoder.lookup.Values;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.record.TypedRecord;
import dev.inspect.decoder.view.Catalogue;
import dev.inspect.decoder.view.Query;
import dev.inspect.decoder.view.View;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FilterTest {
  private static Filter compile(String expression, View view) {
    return Filter.compile(expression, view, new PacketHistory());
  }

  /** The values of one field in the records of a sample that an expression selects. */
  private static String select(String sample, View view, String expression, String field) {
    FieldScope scope = new FieldScope(view, new PacketHistory());
    Accessor shown = scope.own(field);
    StringJoiner found = new StringJoiner(" ");
    Samples.run(
        Query.of(view).with(Query.Records.ALL.where(expression)),
        Samples.named(sample),
        new RecordSink() {
          @Override
          public void accept(TypedRecord record) {
            scope.load(record);
            Values.Item value = shown.read().get(0);
            found.add(value.type().isNumeric() ? "" + value.number() : value.text());
          }

          @Override
          public boolean reads(Field read) {
            return scope.reads(read);
          }
        });
    return found.toString();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          stauts == 200            | CALLS   | stauts     | did you mean status?
          status == 200            | PACKETS | status     | use --show messages or --show calls
          tcp.flags.syn == 1       | CALLS   | tcp.flags.syn | use --show packets
          not tcp.analysis.retransmission | PACKETS | tcp.analysis.retransmission | --problems
          ip.geoip.country         | PACKETS | ip.geoip.country | not among the Wireshark fields
          http.host == http.nope   | MESSAGES | http.nope | not among the Wireshark fields
          status == slow           | CALLS   | slow       | is not a number
          status > 200ms           | CALLS   | 200ms      | is not a number
          latency > 1MB            | CALLS   | 1MB        | is not a duration
          latency > status         | CALLS   | >          | compares a duration with a number
          outcome == faild         | CALLS   | faild      | did you mean failed?
          kind == event            | MESSAGES | event     | is also a field
          tcp.port == 70000        | PACKETS | 70000      | from 0 to 65535
          ip.addr == ::1           | PACKETS | ::1        | start with ipv6
          src == example.com       | PACKETS | example.com | never looked up
          status contains 5        | CALLS   | status     | only text and bytes
          request == 1             | CALLS   | request    | no value to compare
          len[0] == 1              | PACKETS | [0]        | a slice needs
          frame[2:0]               | PACKETS | [2:0]      | a slice is
          len(tcp) > 1             | PACKETS | len        | no one end
          udp[8:2] == 01:02        | PACKETS | [8:2]      | slice udp.payload
          len = 5                   | PACKETS | =          | write ==
          tcp port 80              | PACKETS | port       | expected an operator
          (tcp or udp              | PACKETS | ``         | expected ')'
          frame contains "a        | PACKETS | "          | never closed
          frame matches "("        | PACKETS | "("        | not an RE2 expression
          frame ~ "(a{999}){999}"  | PACKETS | "(a{999}){999}" | too large
          frame ~ r"[a-\\x{2000}]" | PACKETS | r"[a-\\x{2000}]" | (?-i)
          1 == 1                   | PACKETS | 1          | expected a field
          """)
  void aMistakeIsPointedAt(String expression, View view, String place, String cure) {
    FilterException fault = assertThrows(FilterException.class, () -> compile(expression, view));
    assertEquals(
        place, expression.substring(fault.start(), Math.min(fault.end(), expression.length())));
    assertTrue(fault.getMessage().contains(cure), fault.getMessage());
  }

  @Test
  void lengthAndNestingAreBounded() {
    int most = Filter.MAX_DEPTH;
    assertNotNull(compile("(".repeat(most) + "tcp" + ")".repeat(most), View.PACKETS));
    assertNotNull(compile("tcp or ".repeat(2000) + "udp", View.PACKETS));
    for (String deep :
        List.of(
            "(".repeat(most + 1), "!".repeat(9000), "len" + "+1".repeat(8000), "len(".repeat(99))) {
      assertTrue(
          assertThrows(FilterException.class, () -> compile(deep + "tcp", View.PACKETS))
              .getMessage()
              .contains("nest"));
    }
    String tooLong = "tcp or ".repeat(3000) + "udp";
    assertTrue(
        assertThrows(FilterException.class, () -> compile(tooLong, View.PACKETS))
            .getMessage()
            .contains("16384"));
  }

  @Test
  void constantsHaveUnits() {
    assertAll(
        () -> assertEquals(1_500_000, Notation.number("1.5MB")),
        () -> assertEquals(65_536, Notation.number("64KiB")),
        () -> assertEquals(8, Notation.number("010")),
        () -> assertEquals(5, Notation.number("0b101")),
        () -> assertEquals(0x1b, Notation.number("0x1B")),
        () -> assertNull(Notation.number("1.5")),
        () -> assertEquals(200_000_000, Notation.duration("200ms")),
        () -> assertEquals(200_000_000, Notation.duration("0.2")),
        () -> assertEquals(90_000_000_000L, Notation.duration("1.5m")),
        () -> assertEquals(500_000_000, Notation.time("1970-01-01 01:00:00.5+01:00")),
        () -> assertEquals(86_400_000_000_000L, Notation.time("Jan  2, 1970 00:00:00 UTC")),
        () -> assertNull(Notation.time("1970-02-31")));
  }

  @Test
  void itKnowsWhatItReads() {
    Filter filter = compile("status >= 500 and method == host.example", View.CALLS);
    assertTrue(filter.reads(Catalogue.find(View.CALLS, "status").get(0)));
    assertFalse(filter.reads(Catalogue.find(View.CALLS, "request").get(0)));
    assertFalse(filter.dependsOnEarlierPackets());
    assertFalse(
        compile("frame.len > 1 and tcp.seq_raw > 1", View.PACKETS).dependsOnEarlierPackets());
    for (String name : List.of("tcp.stream", "tcp.seq", "frame.time_relative")) {
      assertTrue(compile(name, View.PACKETS).dependsOnEarlierPackets(), name);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"PACKETS", "STREAMS", "MESSAGES", "CALLS", "FLOWS"})
  void everyNameOfAViewCanBeAskedFor(View view) {
    Set<String> names = new TreeSet<>(Catalogue.paths(view));
    names.addAll(view == View.PACKETS ? HeaderNames.names() : MessageNames.names(view));
    String all = String.join(" xor ", names);
    for (String sample : List.of("http", "dns", "tls")) {
      assertNotEquals(
          select(sample, view, all, "type").length()
              + select(sample, view, "not (" + all + ")", "type").length(),
          0);
    }
  }

  /** What stands in for {@code describe} must agree with it. */
  @Test
  void theShortcutsOfPacketsGiveWhatTheirRecordsDo() {
    FieldScope scope = new FieldScope(View.PACKETS, new PacketHistory());
    FieldScope described = new FieldScope(View.STREAMS, new PacketHistory());
    for (String name : List.of("src", "dst", "sport", "dport")) {
      Accessor quick = scope.own(name);
      Accessor slow = described.own(name);
      for (String sample : List.of("fragments", "unreachable", "vxlan")) {
        Samples.run(
            Query.of(View.PACKETS),
            Samples.named(sample),
            record -> {
              scope.load(record);
              described.load(record);
              assertEquals(slow.read().count(), quick.read().count());
              assertTrue(
                  slow.read().count() == 0
                      || Comparison.EQUAL.holds(slow.read().get(0), quick.read().get(0), -1));
            });
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          http | CALLS | status >= 400 | target | /missing
          http | CALLS | latency > 5ms or latency * 10 < 1ms | target | /hello.json
          http | CALLS | response_len > 0.3kB and outcome == failed | status | 404
          http | CALLS | request.headers.User-Agent matches "^CURL/" and target contains json | status | 200
          http | CALLS | response.payload contains "Error" and 400 < status | target | /missing
          http | CALLS | http.request.method == "GET" and http.response.code in {400..499} | target | /missing
          http | CALLS | status != 200 and not error and host == 127.0.0.1:8080 | status | 404
          http | MESSAGES | http.request and ip.dst == 127.0.0.0/8 and tcp.port == 8080 | target | /hello.json /missing
          http | MESSAGES | http contains "GET /missing" and tcp.stream == 0 | kind | request response
          http | MESSAGES | status != 200 | kind | response
          http | STREAMS | payload[0:4] == "GET " | side | client client
          http | PACKETS | payload_text contains "GET /m" and dport == 8080 and tcp.window > 0 | proto | tcp
          dns | CALLS | answers.data == "192.0.2.10" | qtype | A
          dns | CALLS | answers.data != "192.0.2.10" and qtype in {A, AAAA} | qtype | AAAA
          dns | CALLS | count(answers) == 0 | rcode | NXDOMAIN
          dns | MESSAGES | dns.aaaa == 2001:db8::/32 xor dns.flags.rcode == 3 | qtype | AAAA SRV A
          dns | MESSAGES | mdns and dns.qry.type == PTR and not dns and kind == query | name | _ipp._tcp.local
          tls | MESSAGES | tls.handshake.type == 1 and upper(sni) != "WEB.TEST" | sni | api.test
          refused | FLOWS | findings.code == refused | flow | 3
          refused | FLOWS | findings and udp.dstport == 8080 | flow | 1 2
          """)
  void itSelectsRecordsOfEveryView(
      String sample, View view, String expression, String field, String expected) {
    assertEquals(expected, select(sample, view, expression, field));
  }
}
