package dev.inspect.spark.file;

import dev.inspect.capture.Closeables;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.conf.Configuration;

/** Key logs and descriptor sets, as the local files that the decoder reads. They are private. */
public final class LocalCopies implements Closeable {
  private final Configuration hadoop;
  private final List<Closeable> removals = new ArrayList<>();

  public LocalCopies(Configuration hadoop) {
    this.hadoop = hadoop;
  }

  /** Returns local paths, which last until this is closed. */
  public List<java.nio.file.Path> of(List<StoredFile> files) throws IOException {
    List<java.nio.file.Path> paths = new ArrayList<>();
    for (StoredFile file : files) {
      if ("file".equals(file.uri().getScheme())) {
        paths.add(java.nio.file.Path.of(file.uri().getPath()));
        continue;
      }
      // The name shows in messages. The file has mode 0600.
      var copy = Files.createTempFile("inspect-", "-" + file.path().getName());
      removals.add(() -> Files.deleteIfExists(copy));
      try (InputStream in = file.path().getFileSystem(hadoop).open(file.path());
          OutputStream out = Files.newOutputStream(copy)) {
        in.transferTo(out);
      }
      paths.add(copy);
    }
    return paths;
  }

  @Override
  public void close() throws IOException {
    Closeables.closeAll(removals);
  }
}
