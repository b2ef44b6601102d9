package dev.inspect.spark;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The packaged jar, given to spark-submit with --jars, on two executor processes. */
class ClusterIT {
  private static final Path JAR = Path.of(System.getProperty("submitted.jar"));

  @TempDir Path folder;

  /** The application. It knows the source only by its name, and writes each row after a pid. */
  public static final class Job {
    public static void main(String[] arguments) throws IOException {
      String folder = arguments[0];
      SparkSession session = SparkSession.builder().getOrCreate();
      Dataset<Row> calls =
          session
              .read()
              .format("pcap")
              .option("show", "calls")
              .option("keylog", arguments[1])
              .load(folder + "/*/ring-*");
      Files.write(Path.of(folder, "calls"), Tables.asJson(calls).collectAsList());
      Dataset<Row> packets = session.read().format("pcap").load(folder + "/large.pcapng");
      AtomicInteger seen = new AtomicInteger();
      List<String> rows =
          Tables.asJson(packets.where("dport <> 5000"))
              .javaRDD()
              .map(
                  row -> {
                    long pid = ProcessHandle.current().pid();
                    if (seen.incrementAndGet() == 1) {
                      new File(folder, "pid-" + pid).createNewFile();
                    }
                    if (TaskContext.get().partitionId() == 9
                        && seen.get() == 50
                        && new File(folder, "halted").createNewFile()) {
                      Runtime.getRuntime().halt(1);
                    }
                    return row;
                  })
              .collect();
      Files.write(Path.of(folder, "packets"), rows);
      session.stop();
    }
  }

  @Test
  void twoExecutorsGiveTheCommandsRowsThoughOneDies() throws Exception {
    Path large = new Traffic(6).write(folder.resolve("large.pcapng"), 3000, true);
    Path keys = BuiltCommand.SAMPLES.resolve("https.keys");
    List<String> hosts = List.of("https", "grpc", "dns", "mongodb", "kafka");
    for (String host : hosts) {
      Traffic.ring(
          BuiltCommand.SAMPLES.resolve(host + ".pcap"),
          9,
          i -> folder.resolve(host + "/ring-%05d.pcapng".formatted(i)));
    }
    Path application = folder.resolve("job.jar");
    var jar = java.util.spi.ToolProvider.findFirst("jar").orElseThrow();
    assertEquals(
        0,
        jar.run(
            System.out,
            System.err,
            "cf",
            application.toString(),
            "-C",
            Sessions.TEST_CLASSES.toString(),
            "dev"));

    String quick = "-XX:+UseSerialGC -XX:TieredStopAtLevel=1";
    List<String> command = new ArrayList<>(List.of(Sessions.JAVA));
    command.addAll(java.lang.management.ManagementFactory.getRuntimeMXBean().getInputArguments());
    command.addAll(
        List.of(
            "-cp", System.getenv("SPARK_HOME") + "/jars/*", "org.apache.spark.deploy.SparkSubmit"));
    command.addAll(
        List.of(
            "--master",
            "local-cluster[2,1,1024]",
            "--jars",
            JAR.toString(),
            "--class",
            Job.class.getName()));
    for (String setting :
        List.of(
            "spark.ui.enabled=false",
            "spark.serializer=org.apache.spark.serializer.KryoSerializer",
            "spark.scheduler.minRegisteredResourcesRatio=1",
            "spark.scheduler.maxRegisteredResourcesWaitingTime=5min",
            "spark.cores.max=2",
            "spark.executor.cores=1",
            "spark.executor.extraJavaOptions=" + quick,
            "spark.sql.files.maxPartitionBytes=50000")) {
      command.addAll(List.of("--conf", setting));
    }
    command.addAll(List.of(application.toString(), folder.toString(), keys.toString()));
    Path log = folder.resolve("log");
    Process submit =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      assertTrue(
          submit.waitFor(10, TimeUnit.MINUTES) && submit.exitValue() == 0, Files.readString(log));
    } finally {
      submit.descendants().forEach(ProcessHandle::destroyForcibly);
      submit.destroyForcibly();
    }

    assertTrue(Files.exists(folder.resolve("halted")));
    assertTrue(folder.toFile().list((in, name) -> name.startsWith("pid-")).length >= 2);
    Tables.assertSame(
        BuiltCommand.json(large).stream()
            .filter(record -> record.path("dport").asInt(5000) != 5000)
            .toList(),
        Tables.parse(Files.readAllLines(folder.resolve("packets"))),
        "packets");
    List<JsonNode> calls = Tables.parse(Files.readAllLines(folder.resolve("calls")));
    for (String host : hosts) {
      Tables.assertSame(
          BuiltCommand.json(
              BuiltCommand.SAMPLES.resolve(host + ".pcap"), "--show", "calls", "--keylog", keys),
          calls.stream()
              .filter(row -> row.get("ring").asText().endsWith(host + "/ring.pcapng"))
              .toList(),
          host);
    }
  }

  @Test
  void theJarHoldsNothingUnderAnotherProjectsName() throws IOException {
    try (var jar = new java.util.zip.ZipFile(JAR.toFile())) {
      String ours = "dev/inspect/.*|META-INF/(MANIFEST.MF|.*(LICENSE|NOTICE).*)|.*/";
      assertEquals(
          List.of("META-INF/services/org.apache.spark.sql.sources.DataSourceRegister"),
          jar.stream().map(entry -> entry.getName()).filter(name -> !name.matches(ours)).toList());
    }
  }
}
