package dev.inspect.spark;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A table holds what the command prints as JSON. */
class SamplesIT {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"packets", "flows", "messages", "calls"})
  void everySampleGivesTheCommandsRecords(String view) throws IOException {
    Path keys = BuiltCommand.SAMPLES.resolve("https.keys");
    SparkSession session = Sessions.fresh();
    session.conf().set("spark.sql.files.openCostInBytes", "1m");
    Dataset<Row> table =
        Sessions.reader(
                session,
                "show=" + view,
                "ring=file",
                "keylog=" + keys,
                "recursiveFileLookup=true",
                "pathGlobFilter=*.pcap*")
            .load(BuiltCommand.SAMPLES.toString());
    Map<String, List<JsonNode>> rows =
        Tables.rows(table).stream().collect(Collectors.groupingBy(row -> row.get("file").asText()));
    assertTrue(rows.size() > 50, rows.keySet()::toString);
    try (Stream<Path> files = Files.walk(BuiltCommand.SAMPLES)) {
      for (Path sample : files.filter(file -> file.toString().matches(".*\\.pcap[^/]*")).toList()) {
        List<JsonNode> records =
            view.equals("packets")
                ? BuiltCommand.json(sample)
                : BuiltCommand.json(sample, "--show", view, "--keylog", keys);
        List<JsonNode> found = rows.remove("file:" + sample);
        Tables.assertSame(records, found == null ? List.of() : found, sample.toString());
      }
    }
    assertEquals(Set.of(), rows.keySet());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          packets  | fragments | udp=8080                       | --udp 8080
          packets  | refused   | udp=1-9000 ipVersion=6         | --udp 1-9000 -6
          packets  | refused   | port=any host=127.0.0.0/8,::2  | --port any --host 127.0.0.0/8,::2
          packets  | http      | grep=get ignore-case=true      | --grep get --ignore-case
          packets  | http      | grep-hex=474554 invert=true    | --grep-hex 474554 --invert
          packets  | dns       | where=udp.stream==1            | --where udp.stream==1
          flows    | https     | tcp=1-9000 flow=1              | --tcp 1-9000 --flow 1
          flows    | dns       | max-flows=1 flow-timeout=1ms   | --max-flows 1 --flow-timeout 1ms
          messages | http      | as=8080=lines side=client      | --as 8080=lines --side client
          messages | http      | as=8080=length:width=1 max_body=1k | --as 8080=length:width=1 --max-body 1KiB
          calls    | redis     | showSecrets=true               | --show-secrets
          """)
  void anOptionDoesWhatTheFlagDoes(String view, String name, String options, String flags)
      throws IOException {
    Path sample = BuiltCommand.SAMPLES.resolve(name + ".pcap");
    List<String> words = new ArrayList<>(List.of(sample.toString(), "--show", view));
    List<JsonNode> usual = BuiltCommand.json(0, words);
    words.addAll(List.of(flags.split(" ")));
    List<JsonNode> records = BuiltCommand.json(0, words);
    assertFalse(records.isEmpty() || records.equals(usual), "the flags must make a difference");
    Dataset<Row> table = Sessions.load(sample, ("show=" + view + " " + options).split(" "));
    Tables.assertSame(records, Tables.rows(table), options);
  }

  @Test
  void capturesKeysAndDescriptorsComeThroughHadoop() throws IOException {
    Path samples = BuiltCommand.SAMPLES;
    for (String name : List.of("https.pcap", "grpc.pcap")) {
      Path keys = samples.resolve("https.keys");
      Path descriptors = samples.resolve("weather.protoset");
      Dataset<Row> table =
          Sessions.load(
              RemoteFileSystem.of(samples.resolve(name)),
              "show=messages",
              "keylog=" + RemoteFileSystem.of(samples) + "/{https,none}.keys",
              "proto=" + RemoteFileSystem.of(descriptors));
      Tables.assertSame(
          BuiltCommand.json(
              samples.resolve(name),
              "--show",
              "messages",
              "--keylog",
              keys,
              "--proto",
              descriptors),
          Tables.rows(table),
          name);
    }
  }

  @Test
  void keysInsideAFileAreUsed() throws IOException {
    Path saved = folder.resolve("keys.pcapng");
    Path keys = BuiltCommand.SAMPLES.resolve("https.keys");
    BuiltCommand.json(
        BuiltCommand.SAMPLES.resolve("https.pcap"), "--keylog", keys, "--embed-keys", "-w", saved);
    List<JsonNode> rows = Tables.rows(Sessions.load(saved, "show=calls"));
    assertTrue(rows.stream().anyMatch(row -> row.path("decrypted").asBoolean()));
    Tables.assertSame(BuiltCommand.json(saved, "--show", "calls"), rows, "calls");
  }

  @ParameterizedTest
  @ValueSource(strings = {"gzip", "zstd", "xz", "lz4"})
  void aCompressedFileIsKnownByItsContentAndReadWhole(String tool) throws Exception {
    Path sample = BuiltCommand.SAMPLES.resolve("http.pcap");
    Path packed = folder.resolve("no name 50%.pcap");
    ProcessBuilder packing = new ProcessBuilder(tool, "-c", sample.toString());
    assertEquals(0, packing.redirectOutput(packed.toFile()).start().waitFor());
    Dataset<Row> table = Sessions.reader(Sessions.splitting(200)).load(packed.toString());
    Tables.assertSame(BuiltCommand.json(sample), Tables.rows(table), tool);
  }

  /** Spark's zstd is older than the command's. */
  @Test
  void aBodyInZstdIsInflatedAndStrayBytesAreEscaped() throws Exception {
    Path text = Files.writeString(folder.resolve("body"), "hello ".repeat(9000));
    byte[] body =
        new ProcessBuilder("zstd", "-c", text.toString()).start().getInputStream().readAllBytes();
    ByteArrayOutputStream reply = new ByteArrayOutputStream();
    String head =
        "HTTP/1.1 200 OK\r\nName: caf\u00e9\r\nContent-Encoding: zstd\r\nContent-Length: ";
    reply.writeBytes(
        (head + body.length + "\r\n\r\n").getBytes(java.nio.charset.StandardCharsets.ISO_8859_1));
    reply.writeBytes(body);
    Path file = Traffic.save(folder.resolve("zstd.pcap"), Traffic.reply(reply.toByteArray()));
    List<JsonNode> rows = Tables.rows(Sessions.load(file, "show=messages"));
    assertEquals(Files.readString(text), rows.get(0).path("payload_text").asText());
    assertEquals("caf\\xe9", rows.get(0).at("/headers/name").asText());
    Tables.assertSame(BuiltCommand.json(file, "--show", "messages"), rows, "zstd");
  }
}
