package dev.inspect.spark;

import dev.inspect.spark.file.FaultPolicy;
import org.apache.spark.sql.connector.metric.CustomMetric;
import org.apache.spark.sql.connector.metric.CustomSumMetric;
import org.apache.spark.sql.connector.metric.CustomTaskMetric;

/** What a scan shows in Spark's page on its query. Spark makes each by its class's name. */
public final class ScanMetrics {
  private ScanMetrics() {}

  /** A sum over the tasks. */
  public abstract static class Sum extends CustomSumMetric {
    private final String name;
    private final String description;

    private Sum(String name, String description) {
      this.name = name;
      this.description = description;
    }

    @Override
    public String name() {
      return name;
    }

    @Override
    public String description() {
      return description;
    }
  }

  public static final class DamagedFiles extends Sum {
    public DamagedFiles() {
      super("damagedFiles", "cut or damaged files");
    }
  }

  public static final class MissingFiles extends Sum {
    public MissingFiles() {
      super("missingFiles", "missing files");
    }
  }

  public static final class Summaries extends Sum {
    public Summaries() {
      super("summaries", "summaries in the executors' logs");
    }
  }

  private record Count(String name, long value) implements CustomTaskMetric {}

  static CustomMetric[] all() {
    return new CustomMetric[] {new DamagedFiles(), new MissingFiles(), new Summaries()};
  }

  static CustomTaskMetric[] of(FaultPolicy faults, long summaries) {
    return new CustomTaskMetric[] {
      new Count(new DamagedFiles().name(), faults.damaged()),
      new Count(new MissingFiles().name(), faults.missing()),
      new Count(new Summaries().name(), summaries)
    };
  }
}
