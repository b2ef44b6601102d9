package dev.inspect.decoder.parallel;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.Frame;
import dev.inspect.capture.FrameSink;
import dev.inspect.capture.Link;
import dev.inspect.capture.Summary;
import dev.inspect.capture.file.CaptureFile;
import dev.inspect.capture.file.CaptureWriter;
import dev.inspect.decoder.Outputs;
import dev.inspect.decoder.Pipeline;
import dev.inspect.decoder.format.Aliases;
import dev.inspect.decoder.format.Format;
import dev.inspect.decoder.format.Printer;
import dev.inspect.decoder.format.layout.TextFormat;
import dev.inspect.decoder.format.layout.TextOptions;
import dev.inspect.decoder.record.Masking;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.select.Ports;
import dev.inspect.decoder.select.Search;
import dev.inspect.decoder.select.Selection;
import dev.inspect.decoder.view.Query;
import dev.inspect.decoder.view.View;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.lifecycle.AfterTry;
import net.jqwik.api.lifecycle.BeforeTry;

/** Many threads give what one gives. Chunks are tiny here, so that a small file is a large one. */
class WorkersTest {
  private static final Link ETHERNET = new Link(Link.ETHERNET, null);
  private static final Query ALL = Query.of(View.PACKETS);
  private static final List<String> FIELDS = List.of("packet", "src", "ip.len", "payload_len");

  private static final List<Supplier<Format.Factory>> FORMATS =
      List.of(
          () -> TextFormat.of(TextOptions.PLAIN),
          () ->
              TextFormat.of(
                  new TextOptions(true, false, false, false, TextOptions.Time.RELATIVE, null)),
          () -> TextFormat.of(new TextOptions(false, true, true, true, TextOptions.Time.UTC, null)),
          () ->
              TextFormat.of(
                  new TextOptions(false, false, false, false, TextOptions.Time.DELTA, null)),
          () -> Format.json(List.of()),
          () -> Format.json(FIELDS, Aliases.among(FIELDS, View.PACKETS)),
          () -> Format.csv(FIELDS, Aliases.among(FIELDS, View.PACKETS)));

  private static final List<Query> QUERIES =
      List.of(
          ALL,
          ALL,
          ALL.with(
              Query.Packets.of(new Selection(Ports.parse("1-9000"), Ports.NONE, List.of(), 0))),
          ALL.with(new Query.Packets(Selection.ALL, "", List.of(), false, 333, 0)),
          ALL.with(new Search("e", false, false, false)),
          ALL.with(new Query.Records(Masking.ALL, 222)),
          ALL.with(Query.Records.ALL.where("tcp.stream > 1 || udp")));

  private final Set<Thread> writers = ConcurrentHashMap.newKeySet();
  private Path file;

  @BeforeTry
  void makeFile() throws IOException {
    file = Files.createTempFile("workers", ".pcap");
  }

  @AfterTry
  void deleteFile() throws IOException {
    Files.delete(file);
  }

  @Property(seed = "17", tries = 120)
  void anyQueryOnAnyMixOfSamplesGivesTheSameBytes(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    write(mix(random), random.nextBoolean());
    byte[] whole = Files.readAllBytes(file);
    if (random.nextInt(6) == 0) {
      Files.write(file, Arrays.copyOf(whole, whole.length - 1 - random.nextInt(whole.length / 4)));
    } else if (random.nextInt(6) == 0) {
      try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
        out.write(whole);
      }
    }
    Query query = QUERIES.get(random.nextInt(QUERIES.size()));
    Supplier<Format.Factory> format = FORMATS.get(random.nextInt(FORMATS.size()));
    int chunk = (int) Math.max(16, Files.size(file) / (32 + random.nextInt(100)));
    assertEquals(
        run(query, format.get(), chunk, 1), run(query, format.get(), chunk, 2 + random.nextInt(4)));
  }

  @Example
  void runsLongerThanTheirBoundsAreWrittenWhole() throws IOException {
    List<Frame> frames = new ArrayList<>();
    for (int i = 0; i < 12_000; i++) {
      frames.add(frame(i, new byte[0]));
    }
    for (int i = 0; i < 12; i++) {
      frames.add(frame(i, new byte[600_000]));
    }
    write(frames, true);
    Supplier<Format.Factory> dumps = FORMATS.get(2);
    String expected = run(ALL, dumps.get(), 200_000, 1);
    assertTrue(expected.contains("12012 seen"));
    assertEquals(expected.hashCode(), run(ALL, dumps.get(), 200_000, 3).hashCode());
  }

  @Example
  void aLargeFileGetsThreadsAndASmallOneDoesNot() throws IOException {
    write(mix(new Random(1)), false);
    run(ALL, Format.json(List.of()), CaptureFile.CHUNK, 4);
    assertEquals(Set.of(Thread.currentThread()), writers);
    // Which thread gets a turn is up to the scheduler.
    for (int i = 0; i < 100 && writers.size() == 1; i++) {
      run(ALL, Format.json(List.of()), 64, 4);
    }
    assertNotEquals(1, writers.size());
  }

  @Example
  void aFailedWriteEndsEveryThread() throws IOException {
    write(mix(new Random(2)), false);
    OutputStream closed = OutputStream.nullOutputStream();
    closed.close();
    Printer printer = new Printer(closed, Format.json(List.of()));
    try (CaptureFile source = CaptureFile.open(file, 64);
        Pipeline pipeline = Pipeline.open(ALL, source, () -> printer, 4)) {
      assertEquals("Stream closed", assertThrows(IOException.class, pipeline::run).getMessage());
      assertTrue(source.position() < source.size());
    }
  }

  private static Frame frame(long time, byte[] bytes) {
    Frame frame = new Frame();
    frame.set(ETHERNET, time, bytes, 0, bytes.length, bytes.length);
    return frame;
  }

  /** Samples shuffled into one another; those with state across packets are always among them. */
  private static List<Frame> mix(Random random) throws IOException {
    Path folder = Path.of(System.getProperty("project.root"), "samples");
    List<Deque<Frame>> samples = new ArrayList<>();
    try (Stream<Path> files = Files.list(folder)) {
      for (Path sample :
          files.filter(path -> path.toString().endsWith(".pcap")).sorted().toList()) {
        if (sample.toString().matches(".*/(fragments|any|sip|stun).pcap")
            || random.nextInt(4) == 0) {
          Deque<Frame> frames = new ArrayDeque<>();
          try (CaptureFile source = CaptureFile.open(sample, 1 << 16)) {
            for (Frame frame = new Frame(); source.next(frame); ) {
              frames.add(frame.copy());
            }
          }
          samples.add(frames);
        }
      }
    }
    List<Frame> mixed = new ArrayList<>();
    while (!samples.isEmpty()) {
      Frame next = samples.get(random.nextInt(samples.size())).remove();
      next.set(
          next.link(), 1_000_000L * mixed.size(), next.data(), 0, next.captured(), next.length());
      mixed.add(next);
      samples.removeIf(Deque::isEmpty);
    }
    return mixed;
  }

  /** A classic pcap takes the Ethernet frames alone. */
  private void write(List<Frame> frames, boolean classic) throws IOException {
    try (CaptureWriter writer =
        classic
            ? CaptureWriter.create(file, ETHERNET)
            : CaptureWriter.of(Files.newOutputStream(file), ETHERNET)) {
      for (Frame frame : frames) {
        if (!classic || frame.link().type() == Link.ETHERNET) {
          writer.write(frame);
        }
      }
    }
  }

  /** All that a run gives: its records, its failure, the file that it saves, and its counts. */
  private String run(Query query, Format.Factory format, int chunk, int threads)
      throws IOException {
    ByteArrayOutputStream saved = new ByteArrayOutputStream();
    ByteArrayOutputStream out =
        new ByteArrayOutputStream() {
          @Override
          public synchronized void write(byte[] data, int at, int length) {
            writers.add(Thread.currentThread());
            super.write(data, at, length);
          }
        };
    Outputs outputs =
        new Outputs() {
          @Override
          public RecordSink records() {
            return new Printer(out, format);
          }

          @Override
          public FrameSink frames() {
            return CaptureWriter.of(saved, ETHERNET);
          }
        };
    String failure = "";
    Summary summary = new Summary();
    try (CaptureFile source = CaptureFile.open(file, chunk);
        Pipeline pipeline = Pipeline.open(query, source, outputs, threads)) {
      try {
        pipeline.run();
      } catch (CaptureException e) {
        failure = e.getMessage();
      }
      summary.always(pipeline.seen(), "seen");
      pipeline.summarize(summary);
    }
    return out.toString(ISO_8859_1) + failure + summary + Arrays.hashCode(saved.toByteArray());
  }
}
