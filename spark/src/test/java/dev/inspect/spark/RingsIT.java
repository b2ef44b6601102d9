package dev.inspect.spark;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inspect.capture.Frame;
import dev.inspect.capture.Link;
import dev.inspect.spark.file.Ring;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A connection stays whole across the files of a ring, and rings stay apart. */
class RingsIT {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"flows,retransmissions", "messages,http2", "calls,http"})
  void eachHostsRingGivesTheRowsOfOneFile(String view, String name) throws IOException {
    Path sample = BuiltCommand.SAMPLES.resolve(name + ".pcap");
    Traffic.ring(sample, 7, i -> folder.resolve("a/ring-%05d.pcapng".formatted(i)));
    // As tcpdump names them once its numbers have wrapped round.
    Traffic.ring(sample, 1, i -> folder.resolve("b/ring.pcap" + (i + 990) % 1000));
    RemoteFileSystem.MOST_OPEN.set(0);
    Dataset<Row> table =
        Sessions.reader(Sessions.splitting(1000), "show=" + view)
            .load(RemoteFileSystem.of(folder) + "/*/ring*");
    Map<String, List<JsonNode>> rings =
        Tables.rows(table).stream().collect(Collectors.groupingBy(row -> row.get("ring").asText()));
    String base = RemoteFileSystem.of(folder);
    assertEquals(Set.of(base + "/a/ring.pcapng", base + "/b/ring.pcap"), rings.keySet());
    assertEquals(2, Tables.tasks(table));
    assertTrue(RemoteFileSystem.MOST_OPEN.get() <= 4, RemoteFileSystem.MOST_OPEN::toString);
    for (List<JsonNode> rows : rings.values()) {
      Tables.assertSame(BuiltCommand.json(sample, "--show", view), rows, name);
      for (JsonNode row : rows) {
        Path file = Path.of(URI.create(row.get("file").asText()).getPath());
        long time = row.get("time_ns").asLong();
        assertTrue(
            Traffic.read(file).stream().anyMatch(frame -> frame.time() == time), row::toString);
      }
    }
  }

  @Test
  void aPacketThatIsSentAgainAsANewFileBeginsIsNoDuplicate() throws IOException {
    byte[] packet = Traffic.ip(0, 0, Traffic.udp(9, new byte[4]));
    for (int i = 0; i < 2; i++) {
      Frame frame = Traffic.frame(new Link(Link.ETHERNET, null), Traffic.START + i, packet);
      Traffic.save(folder.resolve("ring-" + i + ".pcap"), List.of(frame));
    }
    assertEquals(2, Sessions.load(folder, "show=flows").select("packets_sent").first().getLong(0));
  }

  @Test
  void namesMayHoldATimeWithColons() throws IOException {
    Path sample = BuiltCommand.SAMPLES.resolve("http.pcap");
    Traffic.ring(sample, 5, i -> folder.resolve("web_2024-05-01_12:%02d:00.pcap".formatted(i)));
    for (String path : List.of(folder.toString(), folder + "/web_*.pcap")) {
      Tables.assertSame(
          BuiltCommand.json(sample, "--show", "calls"),
          Tables.rows(Sessions.load(path, "show=calls")),
          path);
    }
  }

  @Test
  void filesThatOverlapAreMergedAsByTheCommand() throws IOException {
    Path failures = BuiltCommand.SAMPLES.resolve("failures");
    Tables.assertSame(
        BuiltCommand.json(
            failures.resolve("crash.client.pcap.gz"),
            failures.resolve("crash.server.pcap.gz"),
            "--show",
            "flows"),
        Tables.rows(
            Sessions.load(failures + "/crash.{client,server}.*", "show=flows", "ring=folder")),
        "two ends");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          name        | /a/ring-00007.pcapng                   | /a/ring.pcapng
          name        | /a/ring-7.pcapng.zst                   | /a/ring.pcapng
          name        | /a/web-01-00007.pcap                   | /a/web-01.pcap
          name        | /a/10.0.0.1-00007.pcapng               | /a/10.0.0.1.pcapng
          name        | /a/web-01.pcap12.gz                    | /a/web-01.pcap
          name        | /a/out.pcap                            | /a/out.pcap
          name        | /a/http2.pcap                          | /a/http2.pcap
          name        | /a/eth0_00012_20240501120000.pcapng    | /a/eth0.pcapng
          name        | /a/eth0_20240501120000_00012.pcapng    | /a/eth0.pcapng
          name        | /a/web-01_2024-05-01_12-00-00.pcap3    | /a/web-01.pcap
          name        | /a/dump-1714564800.pcap                | /a/dump.pcap
          name        | /a/20240501-1200.pcap                  | /a/.pcap
          folder      | /a/b/c.pcap                            | /a/b
          /c/([^/]+)/ | /c/web/2024/05/ring-00001.pcapng       | web
          """)
  void aRingIsKnownByItsFilesNames(String rule, String path, String ring) {
    assertEquals(ring, Ring.naming(rule).apply(path));
  }
}
