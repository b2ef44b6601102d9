package dev.inspect.cli.options;

import dev.inspect.capture.Summary;
import dev.inspect.capture.linux.Program;
import dev.inspect.decoder.record.RecordSink;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The program that a {@link Job} starts and watches. */
public interface Subject {
  /** Whose traffic counts, or null if the source gives no other. */
  @Nullable Predicate<Program> programs();

  /** Where it will log its keys. */
  List<Path> keyLogs();

  /** Returns what is to take the records on their way to the format. */
  RecordSink arrange(RecordSink format);

  /** Is called once root is given up and nothing can be missed. */
  void start() throws IOException;

  /** Prints the summary, and any advice that follows from it. */
  void conclude(Summary summary, boolean nothingShown);
}
