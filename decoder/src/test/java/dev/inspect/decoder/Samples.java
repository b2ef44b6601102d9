package dev.inspect.decoder;

import dev.inspect.capture.FrameSource;
import dev.inspect.capture.Summary;
import dev.inspect.capture.file.CaptureFile;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.view.Query;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The sample captures, and queries run on them as a library user would. */
public final class Samples {
  private static final Path FOLDER = Path.of(System.getProperty("project.root"), "samples");

  private Samples() {}

  public static Path named(String name) {
    return FOLDER.resolve(name + ".pcap");
  }

  public static List<Path> all() {
    try (Stream<Path> files = Files.list(FOLDER)) {
      return files.filter(file -> file.toString().contains(".pcap")).sorted().toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns what the run counted. */
  public static Summary run(Query query, Path sample, RecordSink records) {
    try (FrameSource source = CaptureFile.open(sample);
        Pipeline pipeline = Pipeline.open(query, source, () -> records)) {
      pipeline.run();
      Summary summary = new Summary();
      summary.always(pipeline.seen(), "packet(s) seen");
      pipeline.summarize(summary);
      return summary;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
