package dev.inspect.spark;

import dev.inspect.decoder.view.View;
import dev.inspect.spark.file.PacketSplit;
import dev.inspect.spark.file.Portion;
import dev.inspect.spark.file.Ring;
import dev.inspect.spark.file.StoredFile;
import dev.inspect.spark.row.PushedFilter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.connector.metric.CustomMetric;
import org.apache.spark.sql.connector.read.Batch;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.connector.read.PartitionReaderFactory;
import org.apache.spark.sql.connector.read.Scan;
import org.apache.spark.sql.sources.Filter;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** One query's reading of a table. */
final class PcapScan implements Scan, Batch {
  private final Storage storage;
  private final ReaderOptions options;
  private final @Nullable SplitIndex index;
  private final StructType columns;
  private final List<Filter> filters;
  private InputPartition @Nullable [] partitions;

  /** Without an index, files are read whole. */
  PcapScan(
      Storage storage,
      ReaderOptions options,
      @Nullable SplitIndex index,
      StructType columns,
      List<Filter> filters) {
    this.storage = storage;
    this.options = options;
    this.index = index;
    this.columns = columns;
    this.filters = filters;
  }

  @Override
  public StructType readSchema() {
    return columns;
  }

  @Override
  public String description() {
    return "PcapScan " + options.view().word() + ", PushedFilters: " + filters;
  }

  @Override
  public Batch toBatch() {
    return this;
  }

  @Override
  public CustomMetric[] supportedCustomMetrics() {
    return ScanMetrics.all();
  }

  /** Spark asks more than once. */
  @Override
  public synchronized InputPartition[] planInputPartitions() {
    if (partitions == null) {
      List<StoredFile> files = storage.captures(options);
      Partitions sizes = new Partitions(storage, files);
      partitions =
          sizes.pack(
              options.view() == View.PACKETS
                  ? packets(files, sizes.size())
                  : Ring.group(files, options.ringNaming()));
    }
    return partitions;
  }

  private List<Portion> packets(List<StoredFile> files, long size) {
    Map<StoredFile, List<PacketSplit>> splits =
        index == null ? Map.of() : index.splits(storage, files, size);
    PushedFilter filter = new PushedFilter(filters);
    List<Portion> portions = new ArrayList<>();
    for (StoredFile file : files) {
      List<PacketSplit> parts = splits.getOrDefault(file, List.of());
      if (parts.isEmpty()) {
        portions.add(Ring.of(file));
      }
      parts.stream()
          .filter(part -> filter.admits(part.earliest(), part.latest()))
          .forEach(portions::add);
    }
    return portions;
  }

  @Override
  public PartitionReaderFactory createReaderFactory() {
    return new ScanTask(
        storage.broadcast(),
        options,
        storage.list(options.files("keylog"), false, "*"),
        storage.list(options.files("proto"), false, "*"),
        columns,
        filters,
        options.flag("ignoreCorruptFiles", storage.flag("ignoreCorruptFiles")),
        options.flag("ignoreMissingFiles", storage.flag("ignoreMissingFiles")));
  }
}
