package dev.inspect.spark;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Damaged and missing files, failing storage, and tasks that are killed. */
class FaultsIT {
  private static final AtomicLong STOPPED_TASK = new AtomicLong();
  private static volatile CountDownLatch halfway;

  @TempDir static Path folder;
  private static Path whole;

  @BeforeAll
  static void makeCapture() throws IOException {
    whole = new Traffic(5).write(folder.resolve("whole.pcapng"), 2000, false);
  }

  @AfterEach
  void repairStorage() {
    RemoteFileSystem.FAILURES.set(0);
  }

  private static void assertFails(Dataset<Row> table, String... phrases) {
    String message = assertThrows(Exception.class, table::count).getMessage();
    for (String phrase : phrases) {
      assertTrue(message.contains(phrase), message);
    }
  }

  /** Runs a query, and returns what Spark's page on it would show. */
  private static long metric(Dataset<Row> table, String name) {
    Dataset<Row> query = table.select("type");
    query.collectAsList();
    return query
        .queryExecution()
        .executedPlan()
        .collectLeaves()
        .head()
        .metrics()
        .apply(name)
        .value();
  }

  @ParameterizedTest
  @CsvSource({"true,is cut off", "false,is damaged at byte"})
  void aBrokenFileFailsUnlessCorruptFilesAreIgnored(boolean cut, String phrase) throws IOException {
    byte[] bytes = Files.readAllBytes(whole);
    int place = bytes.length * 2 / 3;
    Arrays.fill(bytes, place, place + 500, (byte) 0x7f);
    Path broken =
        Files.write(folder.resolve(cut + ".pcapng"), cut ? Arrays.copyOf(bytes, place - 1) : bytes);
    SparkSession session = Sessions.splitting(30_000);
    assertFails(
        Sessions.reader(session).load(broken.toString()),
        broken + " " + phrase,
        "ignoreCorruptFiles");

    session.conf().set("spark.sql.files.ignoreCorruptFiles", true);
    for (String view : List.of("packets", "flows")) {
      Dataset<Row> table = Sessions.reader(session, "show=" + view).load(broken.toString());
      Tables.assertSame(
          BuiltCommand.json(1, List.of(broken.toString(), "--show", view)),
          Tables.rows(table),
          view);
      assertEquals(1, metric(table, "damagedFiles"));
    }
    assertFails(
        Sessions.reader(session, "ignoreCorruptFiles=false").load(broken.toString()), phrase);
  }

  @Test
  void aRingGoesOnAfterFilesThatAreNoCaptures() throws IOException {
    Path sample = BuiltCommand.SAMPLES.resolve("http.pcap");
    Path ring = folder.resolve("ring");
    Traffic.ring(sample, 20, i -> ring.resolve("r-" + (2 * i) + ".pcap"));
    Files.writeString(ring.resolve("r-1.pcap"), "<html>no</html>");
    Files.createFile(ring.resolve("r-3.pcap"));
    Files.createFile(ring.resolve("_SUCCESS"));
    Dataset<Row> table = Sessions.load(ring, "show=calls", "ignoreCorruptFiles=true");
    Tables.assertSame(BuiltCommand.json(sample, "--show", "calls"), Tables.rows(table), "calls");
    assertEquals(2, metric(table, "damagedFiles"));
  }

  @Test
  void aFileThatGoesAfterItWasListedIsMissingAndOneThatGrowsIsAsItWas() throws IOException {
    Path ring = Files.createDirectory(folder.resolve("rotating"));
    for (String name : List.of("deleted", "emptied", "grown")) {
      Files.copy(whole, ring.resolve(name));
    }
    var strict = Sessions.load(ring, "ignoreCorruptFiles=true").queryExecution().toRdd();
    var lenient = Sessions.load(ring, "ignoreMissingFiles=true").queryExecution().toRdd();
    Files.delete(ring.resolve("deleted"));
    Files.write(ring.resolve("emptied"), new byte[0]);
    Files.write(
        ring.resolve("grown"), Files.readAllBytes(whole), java.nio.file.StandardOpenOption.APPEND);
    assertTrue(
        assertThrows(Exception.class, strict::count).getMessage().contains("ignoreMissingFiles"));
    assertEquals(Traffic.read(whole).size(), lenient.count());
  }

  @Test
  void failingStorageIsNeverTakenForDamage() throws IOException {
    Dataset<Row> table = Sessions.load(RemoteFileSystem.of(whole), "ignoreCorruptFiles=true");
    RemoteFileSystem.FAILURES.set(1);
    assertEquals(Traffic.read(whole).size(), table.count());
    assertEquals(0, RemoteFileSystem.FAILURES.get());
    RemoteFileSystem.FAILURES.set(100);
    assertFails(table, "cannot read", "connection reset");
  }

  @Test
  void whatABoundDiscardsIsReported() {
    Path sample = BuiltCommand.SAMPLES.resolve("dns.pcap");
    assertEquals(0, metric(Sessions.load(sample, "show=flows"), "summaries"));
    assertEquals(1, metric(Sessions.load(sample, "show=flows", "max-flows=1"), "summaries"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"packets", "messages"})
  void aTaskThatIsKilledAndRetriedChangesNothing(String view) throws Exception {
    SparkSession session = Sessions.splitting(100_000);
    Dataset<Row> table = Sessions.reader(session, "show=" + view).load(RemoteFileSystem.of(whole));
    halfway = new CountDownLatch(1);
    AtomicInteger seen = new AtomicInteger();
    var rows =
        Tables.asJson(table)
            .javaRDD()
            .map(
                row -> {
                  TaskContext task = TaskContext.get();
                  if (task.partitionId() == 0
                      && task.attemptNumber() == 0
                      && seen.incrementAndGet() == 300) {
                    STOPPED_TASK.set(task.taskAttemptId());
                    halfway.countDown();
                    new CountDownLatch(1).await();
                  }
                  return row;
                })
            .collectAsync();
    assertTrue(halfway.await(2, TimeUnit.MINUTES));
    assertTrue(session.sparkContext().killTaskAttempt(STOPPED_TASK.get(), true, "a test"));
    Tables.assertSame(BuiltCommand.json(whole, "--show", view), Tables.parse(rows.get()), view);
  }
}
