package dev.inspect.spark;

import dev.inspect.spark.row.PushedFilter;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.connector.read.Scan;
import org.apache.spark.sql.connector.read.SupportsPushDownFilters;
import org.apache.spark.sql.connector.read.SupportsPushDownLimit;
import org.apache.spark.sql.connector.read.SupportsPushDownRequiredColumns;
import org.apache.spark.sql.sources.Filter;
import org.apache.spark.sql.types.StructType;

/** Takes what Spark pushes down: filters, the columns that are read, and a limit. */
final class PcapScanBuilder
    implements SupportsPushDownFilters, SupportsPushDownRequiredColumns, SupportsPushDownLimit {
  /** So many rows are read sooner than a large file is cut into splits. */
  private static final int FEW_ROWS = 100_000;

  private final Storage storage;
  private final ReaderOptions options;
  private final SplitIndex index;
  private StructType columns;
  private List<Filter> pushed = List.of();
  private boolean split;

  PcapScanBuilder(Storage storage, ReaderOptions options, SplitIndex index, StructType columns) {
    this.storage = storage;
    this.options = options;
    this.index = index;
    this.columns = columns;
    split = options.splittable();
  }

  @Override
  public Filter[] pushFilters(Filter[] filters) {
    pushed = Stream.of(filters).filter(PushedFilter::supports).toList();
    return Stream.of(filters).filter(filter -> !pushed.contains(filter)).toArray(Filter[]::new);
  }

  @Override
  public Filter[] pushedFilters() {
    return pushed.toArray(new Filter[0]);
  }

  @Override
  public void pruneColumns(StructType required) {
    columns = required;
  }

  /** Spark still applies the limit. Knowing of it lets {@code show()} answer at once. */
  @Override
  public boolean pushLimit(int limit) {
    split &= limit > FEW_ROWS || !pushed.isEmpty();
    return false;
  }

  @Override
  public Scan build() {
    return new PcapScan(storage, options, split ? index : null, columns, pushed);
  }
}
