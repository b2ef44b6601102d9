package dev.inspect.spark;

import dev.inspect.spark.file.PacketSplit;
import dev.inspect.spark.file.SplitPlanner;
import dev.inspect.spark.file.StoredFile;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.SerializableConfiguration;

/**
 * The splits of a table's large files. Finding them takes a job, with a task for each file, so
 * those of the last query are kept for the next.
 */
final class SplitIndex {
  private record Cut(StoredFile file, long size) {}

  /** Its result is in Java's own form, as Kryo, which a session may use, cannot take records. */
  private record Planning(
      Broadcast<SerializableConfiguration> hadoop, List<StoredFile> files, long size)
      implements org.apache.spark.api.java.function.Function<Integer, byte[]> {
    @Override
    public byte[] call(Integer index) throws IOException {
      TaskHeap.divide();
      List<PacketSplit> splits = SplitPlanner.plan(files.get(index), size, hadoop.value().value());
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
        out.writeObject(splits.toArray(new PacketSplit[0]));
      }
      return bytes.toByteArray();
    }
  }

  private Map<Cut, List<PacketSplit>> known = Map.of();

  /** Returns the splits of those files that are worth cutting, and can be cut. */
  synchronized Map<StoredFile, List<PacketSplit>> splits(
      Storage storage, List<StoredFile> files, long size) {
    Map<Cut, List<PacketSplit>> found = new HashMap<>();
    List<StoredFile> unknown = new ArrayList<>();
    for (StoredFile file : files) {
      List<PacketSplit> splits = known.get(new Cut(file, size));
      if (splits != null) {
        found.put(new Cut(file, size), splits);
      } else if (file.length() - size > size / 10) {
        // A ring's files of just over the size are not worth a second reading.
        unknown.add(file);
      }
    }
    if (!unknown.isEmpty()) {
      List<byte[]> plans =
          storage
              .context()
              .parallelize(IntStream.range(0, unknown.size()).boxed().toList(), unknown.size())
              .map(new Planning(storage.broadcast(), unknown, size))
              .collect();
      Iterator<StoredFile> file = unknown.iterator();
      plans.forEach(plan -> found.put(new Cut(file.next(), size), read(plan)));
    }
    known = found;
    Map<StoredFile, List<PacketSplit>> splits = new HashMap<>();
    found.forEach((cut, parts) -> splits.put(cut.file, parts));
    return splits;
  }

  private static List<PacketSplit> read(byte[] plan) {
    try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(plan))) {
      return List.of((PacketSplit[]) in.readObject());
    } catch (IOException | ClassNotFoundException e) {
      throw new IllegalStateException("an executor has another version of this jar", e);
    }
  }
}
