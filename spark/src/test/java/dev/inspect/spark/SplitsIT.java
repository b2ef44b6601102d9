package dev.inspect.spark;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inspect.capture.Frame;
import dev.inspect.capture.Link;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** However a file is cut, it gives the rows of the whole. */
class SplitsIT {
  private static final String FIELDS =
      "type,n,iface,duplicate,proto,sport,dport,fragments,notes,payload_len";

  @TempDir static Path folder;
  private static Path plain;
  private static Path bridged;

  @BeforeAll
  static void makeCaptures() throws IOException {
    plain = new Traffic(1).write(folder.resolve("plain.pcap"), 12_000, false);
    bridged = new Traffic(2).write(folder.resolve("bridged.pcapng"), 14_000, true);
  }

  private static Dataset<Row> cut(Path file, long size, String... options) {
    Dataset<Row> table = Sessions.reader(Sessions.splitting(size), options).load(file.toString());
    int tasks = Tables.tasks(table.select("n"));
    assertTrue(tasks >= file.toFile().length() / (size + 2000), tasks + " tasks");
    return table;
  }

  private static void assertCutsChangeNothing(Path file, List<String> options, long... sizes)
      throws IOException {
    List<String> words = new ArrayList<>(List.of(file.toString(), "--fields", FIELDS));
    options.forEach(option -> words.add("--" + option));
    List<JsonNode> records = BuiltCommand.json(0, words);
    assertTrue(records.stream().anyMatch(record -> record.has("fragments")));
    for (long size : sizes) {
      Dataset<Row> table = cut(file, size, options.toArray(new String[0]));
      Tables.assertSame(
          records, Tables.rows(table.selectExpr(FIELDS.split(","))), "cut at " + size);
    }
  }

  @Test
  void aPcapIsCutAnywhere() throws IOException {
    assertCutsChangeNothing(plain, List.of(), 20_011, 65_536, 100_003, 262_144, 700_001);
  }

  @Test
  void duplicatesAreKnownAcrossCuts() throws IOException {
    assertCutsChangeNothing(bridged, List.of(), 90_001, 333_333, 1 << 20);
  }

  @Test
  void everyColumnSurvivesTheCuts() throws IOException {
    Tables.assertSame(BuiltCommand.json(plain), Tables.rows(cut(plain, 150_000)), "whole rows");
  }

  @ParameterizedTest
  @ValueSource(strings = {"udp=5001", "grep=datagram 7", "where=frame.number % 3 == 0"})
  void fragmentsWaitAcrossCutsForAFilter(String option) throws IOException {
    assertCutsChangeNothing(plain, List.of(option), 60_000);
  }

  @Test
  void eachPacketMayBeASplit() throws IOException {
    assertCutsChangeNothing(
        new Traffic(3).write(folder.resolve("small.pcapng"), 40, true), List.of(), 1);
    assertCutsChangeNothing(BuiltCommand.SAMPLES.resolve("fragments.pcap"), List.of(), 1);
  }

  @Test
  void sectionsHaveTheirOwnInterfaces() throws IOException {
    Path joined = new Traffic(4).write(folder.resolve("joined.pcapng"), 300, true);
    Path second =
        Traffic.save(
            folder.resolve("second.pcapng"),
            Traffic.read(BuiltCommand.SAMPLES.resolve("any.pcap")));
    Files.write(joined, Files.readAllBytes(second), java.nio.file.StandardOpenOption.APPEND);
    assertCutsChangeNothing(joined, List.of(), 3000);
  }

  @Test
  void aSecondInterfaceIsRememberedThoughItIsLongSilent() throws IOException {
    List<Link> links = List.of(new Link(Link.ETHERNET, "a"), new Link(Link.ETHERNET, "b"));
    List<Frame> frames = new ArrayList<>();
    for (int i = 0; i <= 12_000; i++) {
      byte[] packet = Traffic.ip(i, 0, Traffic.udp(9, new byte[2]));
      for (Link link : links.subList(0, i % 12_000 == 0 ? 2 : 1)) {
        frames.add(Traffic.frame(link, Traffic.START + i * 10_000_000L, packet));
      }
    }
    Path file = Traffic.save(folder.resolve("silent.pcapng"), frames);
    assertEquals(2, cut(file, Files.size(file) / 2 + 100).where("duplicate").count());
  }

  @Test
  void aFilterOnEarlierPacketsKeepsTheFileWhole() {
    SparkSession session = Sessions.splitting(100_000);
    assertEquals(
        1, Tables.tasks(Sessions.reader(session, "where=udp.stream == 1").load(plain.toString())));
  }

  @Test
  void aSecondQueryReadsOnlyTheSplitsOfItsTime() {
    Dataset<Row> table =
        Sessions.reader(Sessions.splitting(100_000)).load(RemoteFileSystem.of(plain));
    String late = "time_ns >= " + (Traffic.START + 2_900_000_000L);
    long expected = table.where("coalesce(" + late + ", n < 0)").count();
    RemoteFileSystem.BYTES.set(0);
    assertEquals(expected, table.where(late).count());
    assertTrue(expected > 0 && RemoteFileSystem.BYTES.get() < plain.toFile().length());
    assertTrue(Tables.tasks(table.where(late)) < Tables.tasks(table) / 2);
  }

  @Test
  void aFewRowsNeedNoPlanning() {
    Dataset<Row> table =
        Sessions.reader(Sessions.splitting(100_000)).load(RemoteFileSystem.of(bridged));
    RemoteFileSystem.BYTES.set(0);
    assertEquals(3, table.limit(3).collectAsList().size());
    assertTrue(RemoteFileSystem.BYTES.get() < bridged.toFile().length());
    assertEquals(0, RemoteFileSystem.OPEN.get());
  }
}
