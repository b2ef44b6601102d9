package dev.inspect.spark;

import dev.inspect.spark.row.TableSchema;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.connector.catalog.SupportsRead;
import org.apache.spark.sql.connector.catalog.TableCapability;
import org.apache.spark.sql.connector.read.ScanBuilder;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One view of some captures. Each query lists the files anew. */
final class PcapTable implements SupportsRead {
  private static final Logger LOG = LoggerFactory.getLogger(PcapTable.class);

  private final Map<String, String> given;
  private final ReaderOptions options;
  private final StructType schema;
  private final SplitIndex index = new SplitIndex();

  PcapTable(Map<String, String> given) {
    this.given = new HashMap<>(given);
    options = new ReaderOptions(given);
    schema = TableSchema.of(options.view());
    for (String name : ReaderOptions.ignored(given)) {
      LOG.warn("pcap has no option {}, and ignores it", name);
    }
    // A wrong path is reported by load(), as it is for Spark's own formats.
    var unused = new Storage(SparkSession.active(), given).captures(options);
  }

  @Override
  public String name() {
    return options.view().word() + " of " + String.join(", ", options.paths());
  }

  @Override
  @SuppressWarnings("deprecation") // Spark 4.0 still requires it.
  public StructType schema() {
    return schema;
  }

  @Override
  public Set<TableCapability> capabilities() {
    return Set.of(TableCapability.BATCH_READ);
  }

  /** A query may add options, as SQL's {@code WITH} does. */
  @Override
  public ScanBuilder newScanBuilder(CaseInsensitiveStringMap more) {
    Map<String, String> all = new LinkedHashMap<>(given);
    all.putAll(more.asCaseSensitiveMap());
    ReaderOptions merged = new ReaderOptions(all);
    if (merged.view() != options.view()) {
      throw new IllegalArgumentException("option show sets the columns, so give it to the table");
    }
    return new PcapScanBuilder(new Storage(SparkSession.active(), all), merged, index, schema);
  }
}
