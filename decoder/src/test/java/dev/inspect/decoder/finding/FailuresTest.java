package dev.inspect.decoder.finding;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.decoder.Samples;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.view.Query;
import dev.inspect.decoder.view.View;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Replays the failures of real programs, and their healthy twins, as each host captured them. */
class FailuresTest {
  private static final List<String> POINTS = List.of("client", "router", "server");
  private static final Path FOLDER = Samples.named("any").resolveSibling("failures");

  /** A scene, its code, words of its finding, and the points from which nothing can be seen. */
  private static final String FAILURES =
      """
      hang | no_response | acknowledged "GET /hang"
      crash | no_response | later the server closed
      late-reply | no_response | The reply came 2.
      short-body | cut_short | whose body was to have 9.00 kB
      short-chunks | cut_short | inside its reply to "GET /chunks"
      tls-untrusted | tls_failed | unknown_ca
      tls-version | tls_failed | no version of TLS in common
      tls-client-certificate | tls_failed | wants a client certificate
      tls-hello-reset | tls_failed | In answer to the ClientHello
      tls-to-http | wrong_protocol | wrong version number
      http-to-tls | wrong_protocol | turn TLS on
      redis-to-http | wrong_protocol | The client spoke Redis
      http2-to-http1 | wrong_protocol | HTTP/2 without TLS
      dns-dropped | dns_unanswered | "A db.test"
      dns-refused | dns_error | with REFUSED
      mtu-download | mtu_black_hole | has a smaller MTU
      mtu-upload | mtu_black_hole | has a smaller MTU
      mtu-advice-ignored | mtu_black_hole | ICMP message
      mtu-probing | mtu_black_hole | fell back to segments of 1024 B | client
      upload-cut-off | peer_vanished | acknowledged nothing
      accept-queue | accept_queue_full | does not call accept
      nagle | delayed_ack | Set TCP_NODELAY on the client
      other-address | reply_from_other_address | 53
      later-fragments-dropped | fragments_lost | 2 datagrams from the client | client router
      first-fragments-dropped | fragments_lost | 2 datagrams from the client | client router
      keep-alive-race | write_after_close | idle timeout below
      keep-alive-race-tls | write_after_close | idle timeout below
      forgotten | reset | first write
      """;

  static List<String> failures() {
    return FAILURES.lines().toList();
  }

  static List<String> healthy() throws IOException {
    try (Stream<Path> files = Files.list(FOLDER)) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(name -> name.startsWith("ok-"))
          .sorted()
          .toList();
    }
  }

  private static List<FlowRecord> flows(String file) {
    List<FlowRecord> flows = new ArrayList<>();
    Samples.run(
        Query.of(View.FLOWS),
        FOLDER.resolve(file),
        record -> flows.add((FlowRecord) record.copy()));
    return flows;
  }

  @ParameterizedTest
  @MethodSource("failures")
  void aFailureGetsItsCauseAndNoSymptom(String row) {
    List<String> cells = List.of((row + " | none").split(" \\| ", -1));
    for (String point : POINTS) {
      List<FlowRecord> flows = flows(cells.get(0) + "." + point + ".pcap.gz");
      for (boolean six : List.of(false, true)) {
        List<Finding> findings =
            flows.stream()
                .filter(flow -> flow.flow().endpoint(Side.CLIENT).startsWith("[") == six)
                .flatMap(flow -> flow.findings().stream())
                .toList();
        String where = point + (six ? ", IPv6: " : ", IPv4: ") + findings;
        assertEquals(
            cells.get(3).contains(point) ? Set.of() : Set.of(cells.get(1)),
            findings.stream().map(finding -> finding.code().word()).collect(Collectors.toSet()),
            where);
        findings.forEach(
            finding ->
                assertTrue(
                    finding.text().contains(cells.get(2))
                        && finding.text().contains(" sees ")
                        && !finding.packets().isEmpty(),
                    where));
      }
    }
  }

  @ParameterizedTest
  @MethodSource("healthy")
  void aHealthyTwinHasNoFinding(String file) {
    List<FlowRecord> flows = flows(file);
    assertTrue(flows.size() >= 2 || !file.contains(".client."));
    flows.forEach(flow -> assertEquals(List.of(), flow.findings()));
  }

  @ParameterizedTest
  @ValueSource(strings = {"client", "router", "server"})
  void whatNeverArrivedIsNotShownAsReceived(String point) {
    for (FlowRecord row : flows("mtu-download." + point + ".pcap.gz")) {
      assertEquals(0, row.received());
      assertEquals("stalled", row.condition());
    }
  }

  @Test
  void aDatagramWithoutItsFirstFragmentIsPutWithItsFlow() {
    assertEquals(
        List.of(9000, 9000),
        flows("first-fragments-dropped.server.pcap.gz").stream()
            .map(row -> row.flow().port(Side.SERVER))
            .toList());
  }
}
