package dev.inspect.spark;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.view.Catalogue;
import dev.inspect.decoder.view.View;
import dev.inspect.spark.row.RowBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What Spark pushes down, the ways to name a table, and wrong options. */
class QueriesIT {
  @TempDir Path folder;

  private static String plan(Dataset<Row> query) {
    return query.queryExecution().executedPlan().toString();
  }

  /** Spark, which tests each condition as a column of all the rows, is the judge. */
  @ParameterizedTest
  @ValueSource(strings = {"packets", "calls"})
  void aPushedFilterPicksWhatSparkWould(String view) {
    Dataset<Row> table =
        Sessions.load(
                BuiltCommand.SAMPLES
                    + "/{dns,fragments,http,unreachable,vxlan,failures/crash.client}.pcap*",
                "show=" + view)
            .select("time", "time_ns", "src", "dst", "sport", "dport");
    List<Row> all = table.collectAsList();
    Row some = all.get(all.size() / 2);
    String time = "timestamp_micros(" + some.getLong(1) / 1000 + ")";
    List<String> conditions =
        List.of(
            "dport = 8080",
            "not (dport = 8080 or sport <= 8080)",
            "dport in (53, 4789) or sport is null",
            "dport not in (53, 4789) and sport > 1000",
            "src = '::1' or dst like '10.%'",
            "src not in ('::1', '0:0:0:0:0:0:0:1') and not (dst like '10.%' and dport < 9000)",
            "time = " + time,
            "time > " + time + " or time_ns < " + some.getLong(1));
    List<Row> verdicts = table.selectExpr(conditions.toArray(new String[0])).collectAsList();
    for (int c = 0; c < conditions.size(); c++) {
      int column = c;
      List<Row> expected =
          IntStream.range(0, all.size())
              .filter(i -> Boolean.TRUE.equals(verdicts.get(i).get(column)))
              .mapToObj(all::get)
              .toList();
      Dataset<Row> query = table.where(conditions.get(c));
      assertFalse(plan(query).contains("Filter ("), plan(query));
      assertTrue(!expected.isEmpty() && expected.size() < all.size(), conditions.get(c));
      assertEquals(expected, query.collectAsList(), conditions.get(c));
    }
  }

  @Test
  void onlyWhatIsReadIsComputed() throws IOException {
    Path sample = BuiltCommand.SAMPLES.resolve("http.pcap");
    Dataset<Row> query =
        Sessions.load(sample).where("dport = 8080 and len > 100").select("tcp.window");
    var scan = query.queryExecution().executedPlan().collectLeaves().head();
    assertEquals("struct<len:bigint,tcp:struct<window:bigint>>", scan.schema().catalogString());
    assertEquals(
        BuiltCommand.json(sample, "--where", "dport == 8080 && len > 100").stream()
            .map(record -> record.at("/tcp/window").asLong())
            .toList(),
        query.as(Encoders.LONG()).collectAsList());

    RowBuilder builder = new RowBuilder(scan.schema());
    Schema fields = Catalogue.schema(View.PACKETS);
    assertEquals(
        List.of("len", "tcp"),
        fields.fields().stream()
            .filter(builder::wants)
            .filter(builder::reads)
            .map(Field::name)
            .toList());
  }

  @Test
  void theManualsSqlRunsAndParquetKeepsEveryColumn() throws IOException {
    Path sample = BuiltCommand.SAMPLES.resolve("http.pcap");
    Traffic.ring(sample, 10, i -> folder.resolve("captures/web/ring-%05d.pcapng".formatted(i)));
    String page = Files.readString(BuiltCommand.ROOT.resolve("docs/spark.md"));
    String sql =
        page.replaceFirst("(?s).*?```sql\n(.*?)```.*", "$1").replace("'/", "'" + folder + "/");
    SparkSession session = Sessions.fresh();
    List<Row> answer = List.of();
    for (String statement : sql.strip().split(";\n", -1)) {
      answer = session.sql(statement).collectAsList();
    }
    assertFalse(answer.isEmpty());

    String parquet = folder.resolve("calls.parquet").toString();
    session.table("calls").write().parquet(parquet);
    Tables.assertSame(
        BuiltCommand.json(sample, "--show", "calls"),
        Tables.rows(session.read().parquet(parquet)),
        "calls");
  }

  @Test
  void aTableInTheCatalogueSeesNewFiles() throws IOException {
    SparkSession session = Sessions.fresh();
    Path sample = BuiltCommand.SAMPLES.resolve("dns.pcap");
    Files.copy(sample, folder.resolve("a.pcap"));
    session.sql("create table flows using pcap options (path '" + folder + "', show 'flows')");
    Files.copy(sample, folder.resolve("b.pcap"));
    assertEquals(
        2L * BuiltCommand.json(sample, "--show", "flows").size(), session.table("flows").count());
    session.sql("drop table flows");
    assertTrue(Files.exists(folder.resolve("a.pcap")));
  }

  @Test
  void aFileThatIsNamedTwiceIsReadOnce() throws IOException {
    Path dns = BuiltCommand.SAMPLES.resolve("dns.pcap");
    Path ntp = BuiltCommand.SAMPLES.resolve("ntp.pcap");
    assertEquals(
        BuiltCommand.json(dns, ntp).size(),
        Sessions.reader(Sessions.fresh()).load(dns.toString(), ntp.toString(), dns + "*").count());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          dns.pcap  | show=top                      | none of packets, flows, messages, calls
          dns.pcap  | udp=70000                     | option udp: '70000' is not a port
          dns.pcap  | host=example.test             | option host: 'example.test' is not an IP
          dns.pcap  | keylogs=a                     | did you mean keylog?
          dns.pcap  | filter=udp                    | use the option where
          dns.pcap  | max-body=1m                   | needs show to be messages or calls
          dns.pcap  | show=calls max-body=lots      | option max-body
          dns.pcap  | show=calls as=53=smoke        | option as
          dns.pcap  | where=stauts>1                | option where
          dns.pcap  | ring=host                     | an expression with one group
          dns.pcap  | show=calls keylog=/none.keys  | no file matches file:/none.keys
          none*     | show=packets                  | no file matches
          .         | pathGlobFilter=*.none         | no file is in
          """)
  void aMistakeIsNamedBeforeAnyTaskRuns(String path, String options, String phrase) {
    Exception failure =
        assertThrows(
            RuntimeException.class,
            () ->
                Tables.tasks(
                    Sessions.load(BuiltCommand.SAMPLES.resolve(path), options.split(" "))));
    assertTrue(failure.getMessage().contains(phrase), failure::toString);
  }

  @ParameterizedTest
  @CsvSource({"local,8,1", "'local[6,2]',8,3", "yarn,8,4", "'local-cluster[2,8,1024]',8,4"})
  void tasksThatRunAtOnceShareTheHeap(String master, String cores, int slots) {
    SparkConf conf = new SparkConf(false).setMaster(master).set("spark.executor.cores", cores);
    assertEquals(slots, TaskHeap.slots(conf.set("spark.task.cpus", "2")));
  }
}
