package dev.inspect.spark;

import dev.inspect.spark.file.StoredFile;
import java.util.List;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.connector.read.PartitionReader;
import org.apache.spark.sql.connector.read.PartitionReaderFactory;
import org.apache.spark.sql.sources.Filter;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.SerializableConfiguration;

/** What every task of a scan is told. */
record ScanTask(
    Broadcast<SerializableConfiguration> hadoop,
    ReaderOptions options,
    List<StoredFile> keyLogs,
    List<StoredFile> descriptorSets,
    StructType columns,
    List<Filter> filters,
    boolean ignoreCorruptFiles,
    boolean ignoreMissingFiles)
    implements PartitionReaderFactory {
  @Override
  public PartitionReader<InternalRow> createReader(InputPartition partition) {
    TaskHeap.divide();
    return PcapPartitionReader.start(this, List.of(((Partitions.Partition) partition).portions));
  }
}
