package dev.inspect.cli.options;

import dev.inspect.capture.Closeables;
import dev.inspect.capture.FrameSource;
import dev.inspect.capture.file.CaptureFile;
import dev.inspect.capture.file.MergedSource;
import dev.inspect.capture.file.PacedSource;
import dev.inspect.cli.run.Descriptor;
import dev.inspect.cli.syntax.Option;
import dev.inspect.cli.syntax.OptionGroup;
import dev.inspect.cli.syntax.OptionSet;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Capture files as the source. */
public final class FileOptions extends OptionSet {
  private static final String STDIN = "-";

  final List<String> names =
      repeated(
          "-r --read", "FILE", String.class, "Read a capture; - is stdin; several merge by time.");

  final Option<String> speed =
      option("--speed", "N", String.class, "Read at N times the recorded pace.");

  public FileOptions() {
    super(OptionGroup.SOURCE);
  }

  /** Adds files that were named without an option. */
  public void add(List<String> more) {
    names.addAll(more);
  }

  public boolean chosen() {
    return !names.isEmpty();
  }

  public void check() {
    UsageException.require(!speed.given() || chosen(), "--speed needs --read");
    UsageException.require(
        Collections.frequency(names, STDIN) <= 1, "stdin can be read only once: give -r - once");
    UsageException.require(pace() > 0, "--speed must be more than 0");
  }

  private double pace() {
    return Quantities.speed(speed.orElse("max"));
  }

  /** Opens the files. The caller closes the job's source. */
  public Job open() throws IOException {
    List<CaptureFile> files = new ArrayList<>();
    try {
      for (String name : names) {
        files.add(open(name, Math.max(CaptureFile.CHUNK / names.size(), 8192)));
      }
    } catch (IOException e) {
      Closeables.closeAll(files);
      throw e;
    }
    FrameSource source = files.size() == 1 ? files.get(0) : new MergedSource(files);
    Job job = new Job(Double.isInfinite(pace()) ? source : new PacedSource(source, pace()));
    for (String name : names) {
      job.inputs.add(Path.of(name.equals(STDIN) ? "/proc/self/fd/0" : name));
    }
    job.files.addAll(files);
    job.finite = Double.isInfinite(pace());
    for (Path input : job.inputs) {
      job.finite &= Files.isRegularFile(input);
    }
    return job;
  }

  /** Opens a file by its name on the command line. */
  public static CaptureFile open(String name, int chunk) throws IOException {
    if (!name.equals(STDIN)) {
      return CaptureFile.open(Path.of(name), chunk);
    }
    UsageException.require(
        Descriptor.STDIN != Descriptor.TERMINAL,
        "stdin is a terminal: pipe a capture in, or name a file");
    return CaptureFile.of("stdin", new FileInputStream(FileDescriptor.in));
  }
}
