package dev.inspect.cli.options;

import static java.util.Objects.requireNonNull;

import dev.inspect.capture.FrameSink;
import dev.inspect.capture.FrameSource;
import dev.inspect.capture.file.CaptureWriter;
import dev.inspect.capture.file.RingWriter;
import dev.inspect.cli.run.Descriptor;
import dev.inspect.cli.run.Stdout;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Where the selected packets are saved. */
final class SaveOptions {
  private static final String STDOUT = "-";

  @Option(
      names = {"-w", "--write"},
      paramLabel = "FILE",
      description = "Save as pcapng, or pcap by the name; - is stdout.")
  @Nullable String file;

  @Option(
      names = "--rotate",
      paramLabel = "SIZE|TIME",
      description = "Start a new numbered file after 100MB or 1h.")
  @Nullable String rotate;

  @Option(names = "--keep", paramLabel = "N", description = "Keep only the newest N rotated files.")
  int keep = Integer.MAX_VALUE;

  @Mixin TcpdumpFiles tcpdump = new TcpdumpFiles();

  boolean saves() {
    return file != null;
  }

  boolean takesStdout() {
    return STDOUT.equals(file);
  }

  void check() {
    UsageException.require(
        rotate == null || (saves() && !takesStdout()), "--rotate needs --write with a file's name");
    UsageException.require(keep == Integer.MAX_VALUE || rotate != null, "--keep needs --rotate");
    UsageException.require(
        !tcpdump.rotates() || (saves() && !takesStdout() && rotate == null),
        "-C and -G need --write with a file's name, and no --rotate");
    if (tcpdump.rotates() || tcpdump.count != null) {
      var unused = tcpdump.limits();
    }
    UsageException.require(keep > 0, "--keep must be 1 or more");
    UsageException.require(
        !takesStdout() || Descriptor.STDOUT != Descriptor.TERMINAL,
        "-w - would write binary to the terminal: pipe it, as in | tshark -r -, or name a file");
    if (rotate != null) {
      var unused = rotation(rotate);
    }
  }

  /** A small m is minutes; megabytes are M or MB. */
  private RingWriter.Rotation rotation(String text) {
    UsageException.require(
        text.matches(".*[1-9].*[a-zA-Z]"),
        "--rotate needs a size or a time, with its unit: 100MB or 1h");
    return text.matches(".*[0-9 ](ms|s|m|min|h|d)")
        ? new RingWriter.Rotation(Long.MAX_VALUE, Quantities.duration(text).toNanos(), keep)
        : new RingWriter.Rotation(Quantities.size(text, 1), Long.MAX_VALUE, keep);
  }

  /** Creates the file, which must be none of {@code inputs}. */
  FrameSink open(FrameSource source, List<Path> inputs) throws IOException {
    if (tcpdump.rotates()) {
      return tcpdump.open(requireNonNull(file), source, inputs);
    }
    Path path = Path.of(takesStdout() ? "/proc/self/fd/1" : requireNonNull(file));
    if (rotate != null) {
      RingWriter ring = new RingWriter(path, rotation(rotate), source.expectedLink());
      if (source.live()) {
        ring.begin();
      }
      return ring;
    }
    CaptureWriter.refuseToReplace(path, inputs);
    CaptureWriter writer =
        takesStdout()
            ? CaptureWriter.of(Stdout.STREAM, source.expectedLink())
            : CaptureWriter.create(path, source.expectedLink());
    if (source.live()) {
      writer.begin();
    }
    return writer;
  }
}
