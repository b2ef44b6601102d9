package dev.inspect.cli.options;

import dev.inspect.capture.FrameSink;
import dev.inspect.capture.FrameSource;
import dev.inspect.capture.file.CaptureWriter;
import dev.inspect.capture.file.RingWriter;
import dev.inspect.cli.run.Descriptor;
import dev.inspect.cli.run.Stdout;
import dev.inspect.cli.syntax.Option;
import dev.inspect.cli.syntax.OptionGroup;
import dev.inspect.cli.syntax.OptionSet;
import dev.inspect.cli.syntax.Setting;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** Where the selected packets are saved. */
final class SaveOptions extends OptionSet {
  private static final String STDOUT = "-";

  final Option<String> file =
      option(
          "-w --write", "FILE", String.class, "Save as pcapng, or pcap by the name; - is stdout.");

  final Option<String> rotate =
      option("--rotate", "SIZE|TIME", String.class, "Start a new numbered file after 100MB or 1h.");

  final Setting<Integer> keep =
      setting("--keep", "N", Integer.MAX_VALUE, "Keep only the newest N rotated files.");

  final TcpdumpFiles tcpdump = include(new TcpdumpFiles());

  SaveOptions() {
    super(OptionGroup.SAVE);
  }

  boolean saves() {
    return file.given();
  }

  boolean takesStdout() {
    return STDOUT.equals(file.orNull());
  }

  void check() {
    UsageException.require(
        !rotate.given() || (saves() && !takesStdout()),
        "--rotate needs --write with a file's name");
    UsageException.require(
        keep.get() == Integer.MAX_VALUE || rotate.given(), "--keep needs --rotate");
    UsageException.require(
        !tcpdump.rotates() || (saves() && !takesStdout() && !rotate.given()),
        "-C and -G need --write with a file's name, and no --rotate");
    if (tcpdump.rotates() || tcpdump.count.given()) {
      var unused = tcpdump.limits();
    }
    UsageException.require(keep.get() > 0, "--keep must be 1 or more");
    UsageException.require(
        !takesStdout() || Descriptor.STDOUT != Descriptor.TERMINAL,
        "-w - would write binary to the terminal: pipe it, as in | tshark -r -, or name a file");
    if (rotate.given()) {
      var unused = rotation(rotate.get());
    }
  }

  /** A small m is minutes; megabytes are M or MB. */
  private RingWriter.Rotation rotation(String text) {
    UsageException.require(
        text.matches(".*[1-9].*[a-zA-Z]"),
        "--rotate needs a size or a time, with its unit: 100MB or 1h");
    return text.matches(".*[0-9 ](ms|s|m|min|h|d)")
        ? new RingWriter.Rotation(Long.MAX_VALUE, Quantities.duration(text).toNanos(), keep.get())
        : new RingWriter.Rotation(Quantities.size(text, 1), Long.MAX_VALUE, keep.get());
  }

  /** Creates the file, which must be none of {@code inputs}. */
  FrameSink open(FrameSource source, List<Path> inputs) throws IOException {
    if (tcpdump.rotates()) {
      return tcpdump.open(file.get(), source, inputs);
    }
    Path path = Path.of(takesStdout() ? "/proc/self/fd/1" : file.get());
    if (rotate.given()) {
      RingWriter ring = new RingWriter(path, rotation(rotate.get()), source.expectedLink());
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
