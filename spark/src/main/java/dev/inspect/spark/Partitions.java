package dev.inspect.spark;

import dev.inspect.spark.file.Portion;
import dev.inspect.spark.file.Ring;
import dev.inspect.spark.file.StoredFile;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.fs.BlockLocation;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.connector.read.InputPartition;

/** Deals portions out to tasks, by the settings and the rule of Spark's own file sources. */
final class Partitions {
  /** What one task reads. */
  static final class Partition implements InputPartition {
    private static final long serialVersionUID = 1L;

    final Portion[] portions;
    private final String[] hosts;

    private Partition(List<Portion> portions, String[] hosts) {
      this.portions = portions.toArray(new Portion[0]);
      this.hosts = hosts;
    }

    @Override
    public String[] preferredLocations() {
      return hosts;
    }
  }

  private final Storage storage;
  private final long openCost;
  private final long size;

  Partitions(Storage storage, List<StoredFile> files) {
    this.storage = storage;
    openCost = storage.size("openCostInBytes", "4m");
    String least = storage.setting("minPartitionNum");
    int tasks =
        least == null ? storage.context().defaultParallelism() : Integer.parseInt(least.strip());
    long total = files.stream().mapToLong(file -> file.length() + openCost).sum();
    size = Math.min(storage.size("maxPartitionBytes", "128m"), Math.max(openCost, total / tasks));
  }

  /** How many bytes a task should read. */
  long size() {
    return size;
  }

  /** Large rings start first, as the longest task sets the time. Small ones share a task. */
  InputPartition[] pack(List<? extends Portion> portions) {
    List<Portion> sorted = new ArrayList<>(portions);
    // The sort is stable, so the splits of a file stay in their order.
    sorted.sort(Comparator.comparingLong(portion -> -weight(portion)));
    List<InputPartition> partitions = new ArrayList<>();
    for (int first = 0, end; first < sorted.size(); first = end) {
      long bytes = sorted.get(first).length() + openCost;
      for (end = first + 1;
          end < sorted.size() && bytes + sorted.get(end).length() <= size;
          end++) {
        bytes += sorted.get(end).length() + openCost;
      }
      partitions.add(new Partition(sorted.subList(first, end), hosts(sorted.get(first))));
    }
    return partitions.toArray(new InputPartition[0]);
  }

  private static long weight(Portion portion) {
    return portion instanceof Ring ? portion.length() : portion.file().length();
  }

  /** The machines that store the middle of a portion's first file. */
  private String[] hosts(Portion portion) {
    Path path = portion.file().path();
    long middle = portion.offset() + Math.min(portion.length(), portion.file().length()) / 2;
    try {
      BlockLocation[] blocks =
          path.getFileSystem(storage.hadoop).getFileBlockLocations(path, middle, 1);
      return blocks == null || blocks.length == 0
          ? new String[0]
          : Stream.of(blocks[0].getHosts())
              .filter(host -> !host.equals("localhost"))
              .toArray(String[]::new);
    } catch (IOException e) {
      // This is only a hint, and the task will report what is wrong with the file.
      return new String[0];
    }
  }
}
