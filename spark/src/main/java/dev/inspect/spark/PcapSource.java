package dev.inspect.spark;

import dev.inspect.spark.row.TableSchema;
import java.util.Map;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.connector.catalog.TableProvider;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.sources.DataSourceRegister;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;

/** The format {@code pcap}. Spark finds it as a service. */
public final class PcapSource implements TableProvider, DataSourceRegister {
  public PcapSource() {}

  @Override
  public String shortName() {
    return "pcap";
  }

  @Override
  public StructType inferSchema(CaseInsensitiveStringMap options) {
    TaskHeap.divide();
    return TableSchema.of(new ReaderOptions(options.asCaseSensitiveMap()).view());
  }

  @Override
  public Table getTable(StructType schema, Transform[] partitioning, Map<String, String> options) {
    TaskHeap.divide();
    return new PcapTable(options);
  }
}
