package dev.inspect.spark;

import java.nio.file.Path;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** The tests' one local Spark. It has two cores, and tries each task twice. */
final class Sessions {
  static final String JAVA = System.getProperty("java.home") + "/bin/java";
  static final Path TEST_CLASSES = BuiltCommand.ROOT.resolve("spark/target/test-classes");

  private Sessions() {}

  /** A session with settings of its own. */
  static SparkSession fresh() {
    SparkSession session =
        SparkSession.builder()
            .master("local[2,2]")
            .config("spark.ui.enabled", false)
            .config("spark.sql.shuffle.partitions", 2)
            .config("spark.sql.artifact.isolation.enabled", false)
            .config("spark.sql.warehouse.dir", TEST_CLASSES.resolveSibling("warehouse").toString())
            .config("spark.hadoop.fs.remote.impl", RemoteFileSystem.class.getName())
            .getOrCreate()
            .newSession();
    SparkSession.setActiveSession(session);
    return session;
  }

  /** A session that cuts files after so many bytes. */
  static SparkSession splitting(long size) {
    SparkSession session = fresh();
    session.conf().set("spark.sql.files.maxPartitionBytes", size);
    return session;
  }

  /** A reader with options, each written {@code name=value}. */
  static DataFrameReader reader(SparkSession session, String... options) {
    DataFrameReader reader = session.read().format("pcap");
    for (String option : options) {
      reader.option(option.split("=", 2)[0], option.split("=", 2)[1]);
    }
    return reader;
  }

  static Dataset<Row> load(Object path, String... options) {
    return reader(fresh(), options).load(path.toString());
  }
}
