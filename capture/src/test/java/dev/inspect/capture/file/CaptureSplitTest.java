package dev.inspect.capture.file;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.Frame;
import dev.inspect.capture.Link;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.zip.GZIPOutputStream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class CaptureSplitTest {
  private static final Link ETHERNET = new Link(Link.ETHERNET, "eth0");

  /** Its second record opens like a gzip stream. */
  private static final byte[] PCAP =
      Captures.hex(
          """
          a1b2c3d4 00020004 0000000000000000 0000ffff 00000065
          00000001 00000002 00000002 00000005 abcd
          1f8b0800 00000002 00000001 00000001 ef
          00000003 00000002 00000000 00000005
          """);

  @Property(seed = "1", tries = 100)
  void splitsHoldEachFrameOnceThoughPayloadsAreCaptures(@ForAll long seed) throws Exception {
    Random random = new Random(seed);
    List<Link> links = List.of(ETHERNET, new Link(Link.RAW, null), new Link(Link.NULL, "lo0"));
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    for (int sections = 1 + random.nextInt(3); sections > 0; sections--) {
      try (CaptureWriter writer = CaptureWriter.of(file, links.get(random.nextInt(3)))) {
        for (int i = random.nextInt(20); i > 0; i--) {
          byte[] payload = Arrays.copyOf(file.toByteArray(), random.nextInt(400));
          writer.write(Captures.frame(links.get(random.nextInt(3)), i, payload));
        }
      }
    }
    byte[] whole = file.toByteArray();
    assertEquals(
        Captures.read(whole), bySplits(whole, 1 + random.nextInt(2000), new ArrayList<>()));
  }

  @Example
  void aClassicPcapKeepsItsByteOrderAndLink() throws Exception {
    assertEquals(4, plan(Captures.open(PCAP), 1).size());
    assertEquals(Captures.read(PCAP), bySplits(PCAP, 1, new ArrayList<>()));
  }

  @Example
  void theLastSplitReportsDamageAsTheWholeFileDoes() {
    byte[] cut = Arrays.copyOf(PCAP, PCAP.length - 3);
    List<String> frames = new ArrayList<>();
    assertEquals(
        assertThrows(CaptureException.class, () -> Captures.read(cut)).getMessage(),
        assertThrows(CaptureException.class, () -> bySplits(cut, 1, frames)).getMessage());
    assertEquals(2, frames.size());
  }

  @Example
  void aCompressedFileSaysSo() throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
      out.write(PCAP);
    }
    try (CaptureFile plain = Captures.open(PCAP);
        CaptureFile gzip = Captures.open(packed.toByteArray())) {
      assertEquals(plain.mark().offset(), gzip.mark().offset());
      assertFalse(plain.compressed());
      assertTrue(gzip.compressed());
    }
  }

  private static List<String> bySplits(byte[] whole, int size, List<String> frames)
      throws Exception {
    try (CaptureFile file = Captures.open(whole)) {
      for (CaptureSplit planned : plan(file, size)) {
        CaptureSplit split = sent(planned);
        assertEquals(frames.size(), split.start().frames());
        int offset = (int) split.start().offset();
        ByteArrayInputStream rest = new ByteArrayInputStream(whole, offset, whole.length - offset);
        Captures.readInto(frames, CaptureFile.of("test", rest, split));
      }
    }
    return frames;
  }

  private static CaptureSplit sent(CaptureSplit split) throws Exception {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(split);
    }
    return (CaptureSplit)
        new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
  }

  /** Cuts after each {@code size} bytes, and leaves any damage to the last split. */
  private static List<CaptureSplit> plan(CaptureFile file, long size) throws IOException {
    List<CaptureSplit> splits = new ArrayList<>();
    CaptureSplit.Start start = file.mark();
    try {
      for (Frame frame = new Frame(); file.next(frame); ) {
        long length = file.offset() - start.offset();
        if (length >= size) {
          splits.add(new CaptureSplit(start, length));
          start = file.mark();
        }
      }
    } catch (CaptureException expected) {
      // The last split runs into it again.
    }
    splits.add(new CaptureSplit(start, CaptureSplit.REST));
    return splits;
  }
}
