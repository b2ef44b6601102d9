package dev.inspect.spark;

import dev.inspect.capture.Summary;
import dev.inspect.decoder.Pipeline;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.record.TypedRecord;
import dev.inspect.decoder.text.Escapes;
import dev.inspect.decoder.view.Query;
import dev.inspect.spark.file.FaultPolicy;
import dev.inspect.spark.file.LocalCopies;
import dev.inspect.spark.file.Portion;
import dev.inspect.spark.file.PortionSource;
import dev.inspect.spark.file.Ring;
import dev.inspect.spark.row.PushedFilter;
import dev.inspect.spark.row.RowBuilder;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.metric.CustomTaskMetric;
import org.apache.spark.sql.connector.read.PartitionReader;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The rows of one task. A pipeline pushes its records and Spark pulls its rows, and one packet can
 * give any number, so the pipelines run on a thread of their own, which waits when it is ahead.
 */
final class PcapPartitionReader implements PartitionReader<InternalRow> {
  private static final Logger LOG = LoggerFactory.getLogger(PcapPartitionReader.class);

  /** How long a task that ends waits for a file system that does not answer. */
  private static final int CLOSE_MILLIS = 10_000;

  private final ScanTask task;
  private final Configuration hadoop;
  private final FaultPolicy faults;
  private final RowQueue queue = new RowQueue();
  private final AtomicLong summaries = new AtomicLong();
  private final Thread decoding;
  private List<InternalRow> rows = List.of();
  private int index;

  private PcapPartitionReader(ScanTask task, List<Portion> portions) {
    this.task = task;
    hadoop = task.hadoop().value().value();
    faults = new FaultPolicy(task.ignoreCorruptFiles(), task.ignoreMissingFiles());
    decoding = new Thread(() -> decode(portions), "pcap decoder");
    decoding.setDaemon(true);
  }

  static PcapPartitionReader start(ScanTask task, List<Portion> portions) {
    PcapPartitionReader reader = new PcapPartitionReader(task, portions);
    reader.decoding.start();
    return reader;
  }

  private void decode(List<Portion> portions) {
    Throwable failure = null;
    try (LocalCopies local = new LocalCopies(hadoop)) {
      Query query = task.options().query(local.of(task.keyLogs()), local.of(task.descriptorSets()));
      for (int i = 0; i < portions.size() && !queue.closed(); i++) {
        decode(portions.get(i), query);
      }
    } catch (IOException | RuntimeException | Error e) {
      failure = e;
    }
    queue.end(failure);
  }

  private void decode(Portion portion, Query query) throws IOException {
    Summary summary = new Summary();
    try (PortionSource source = portion.open(hadoop, faults);
        Pipeline pipeline = Pipeline.open(query, source, () -> new Rows(source))) {
      source.onSkip(pipeline::skip);
      pipeline.run();
      pipeline.summarize(summary);
    }
    Summary shown = new Summary();
    summary
        .counts()
        .forEach(
            (what, count) -> {
              // What is incomplete at the end of a split is completed in the next.
              if (portion instanceof Ring || !what.endsWith("never completed")) {
                shown.always(count, what);
              }
            });
    if (!shown.isEmpty() && !queue.closed()) {
      summaries.incrementAndGet();
      LOG.warn(Escapes.oneLine(portion.name() + ": " + shown));
    }
  }

  private final class Rows implements RecordSink {
    private final PortionSource source;
    private final PushedFilter filter = new PushedFilter(task.filters());
    private final RowBuilder builder = new RowBuilder(task.columns());

    Rows(PortionSource source) {
      this.source = source;
    }

    @Override
    public void accept(TypedRecord record) {
      if (!source.replaying() && filter.test(record)) {
        queue.add(builder.build(record, source), builder.size());
      }
    }

    @Override
    public boolean reads(Field field) {
      return builder.reads(field);
    }

    @Override
    public boolean full() {
      return queue.closed();
    }

    @Override
    public void flush() {
      queue.flush();
    }
  }

  @Override
  public boolean next() throws IOException {
    for (index++; index >= rows.size(); index = 0) {
      List<InternalRow> more = queue.take(TaskContext.get());
      if (more == null) {
        return false;
      }
      rows = more;
    }
    return true;
  }

  @Override
  public InternalRow get() {
    return rows.get(index);
  }

  @Override
  public CustomTaskMetric[] currentMetricsValues() {
    return ScanMetrics.of(faults, summaries.get());
  }

  @Override
  public void close() {
    queue.close();
    try {
      decoding.join(CLOSE_MILLIS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
