package dev.inspect.spark;

import dev.inspect.spark.file.FileListing;
import dev.inspect.spark.file.StoredFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.SerializableConfiguration;
import org.jspecify.annotations.Nullable;
import scala.Option;
import scala.jdk.javaapi.CollectionConverters;

/** A session's way to its files: Hadoop's settings, under those of the session and the table. */
final class Storage {
  final SparkSession session;
  final Configuration hadoop;
  private @Nullable Broadcast<SerializableConfiguration> shared;

  Storage(SparkSession session, Map<String, String> options) {
    this.session = session;
    hadoop = new Configuration(session.sparkContext().hadoopConfiguration());
    for (Map<String, String> settings :
        List.of(CollectionConverters.asJava(session.conf().getAll()), options)) {
      settings.forEach(
          (name, value) -> {
            if (value != null && name.contains(".")) {
              hadoop.set(name, value);
            }
          });
    }
  }

  List<StoredFile> captures(ReaderOptions options) {
    return list(options.paths(), options.recursive(), options.nameGlob());
  }

  List<StoredFile> list(List<String> paths, boolean recursive, String names) {
    try {
      return FileListing.list(hadoop, paths, recursive, names);
    } catch (IOException e) {
      throw new UncheckedIOException(String.valueOf(e.getMessage()), e);
    }
  }

  JavaSparkContext context() {
    return JavaSparkContext.fromSparkContext(session.sparkContext());
  }

  /** The settings for executors, which are too large to go with each task. */
  Broadcast<SerializableConfiguration> broadcast() {
    if (shared == null) {
      shared = context().broadcast(new SerializableConfiguration(hadoop));
    }
    return shared;
  }

  /** One of the settings of Spark's own file sources, or null. */
  @Nullable String setting(String name) {
    Option<String> value = session.conf().getOption("spark.sql.files." + name);
    return value.isDefined() ? value.get() : null;
  }

  long size(String name, String usual) {
    return new SparkConf(false)
        .getSizeAsBytes(name, Objects.requireNonNullElse(setting(name), usual));
  }

  boolean flag(String name) {
    return Boolean.parseBoolean(String.valueOf(setting(name)).strip());
  }
}
