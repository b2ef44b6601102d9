package dev.inspect.capture.file;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.Frame;
import dev.inspect.capture.Link;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CaptureWriterTest {
  private static final Link ETHERNET = new Link(Link.ETHERNET, "eth0");

  @Property(seed = "1", tries = 60)
  void whatIsWrittenReadsBackHoweverTheStreamIsCut(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    List<Link> links =
        List.of(ETHERNET, new Link(Link.RAW, null), new Link(Link.LINUX_SLL2, "büro"));
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    List<String> written = new ArrayList<>();
    try (CaptureWriter writer = CaptureWriter.of(file, ETHERNET)) {
      for (int i = random.nextInt(20); i > 0; i--) {
        byte[] bytes = new byte[random.nextInt(random.nextInt(8) == 0 ? 300_000 : 100)];
        random.nextBytes(bytes);
        Frame frame = Captures.frame(links.get(random.nextInt(3)), random.nextLong(), bytes);
        writer.write(frame);
        written.add(Captures.describe(frame));
      }
    }
    InputStream trickle =
        new ByteArrayInputStream(file.toByteArray()) {
          @Override
          public synchronized int read(byte[] into, int at, int length) {
            return super.read(
                into,
                at,
                Math.min(length, 1 + random.nextInt(random.nextBoolean() ? 10 : 100_000)));
          }
        };
    assertEquals(written, Captures.readInto(new ArrayList<>(), CaptureFile.of("test", trickle)));
  }

  @Test
  void pcapRefusesASecondLinkTypeAndKeepsWhatCameBefore(@TempDir Path folder) throws IOException {
    Path file = folder.resolve("out.pcap");
    try (CaptureWriter writer = CaptureWriter.create(file, ETHERNET)) {
      writer.write(Captures.frame(ETHERNET, 7, new byte[] {1}));
      assertThrows(
          CaptureException.class,
          () -> writer.write(Captures.frame(new Link(Link.RAW, null), 8, new byte[1])));
    }
    assertEquals(List.of("1 null 7 01/1"), Captures.read(Files.readAllBytes(file)));
  }

  @Test
  void aRingKeepsItsNewestFilesAndTouchesNoOthers(@TempDir Path folder) throws IOException {
    Files.writeString(folder.resolve("out-00002.pcap"), "someone else's");
    RingWriter.Rotation everyTen = new RingWriter.Rotation(Long.MAX_VALUE, 10, 2);
    try (RingWriter ring = new RingWriter(folder.resolve("out.pcap"), everyTen, ETHERNET)) {
      for (int time = 0; time < 40; time += 5) {
        ring.write(Captures.frame(ETHERNET, time, new byte[1]));
      }
    }
    try (Stream<Path> files = Files.list(folder)) {
      assertEquals(
          List.of("out-00002.pcap", "out-00005.pcap", "out-00006.pcap"),
          files.map(file -> file.getFileName().toString()).sorted().toList());
    }
    assertEquals(
        List.of("1 null 30 00/1", "1 null 35 00/1"),
        Captures.read(Files.readAllBytes(folder.resolve("out-00006.pcap"))));
  }
}
