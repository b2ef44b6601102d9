package dev.inspect.decoder.packet;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.capture.Frame;
import dev.inspect.capture.file.CaptureFile;
import dev.inspect.decoder.Samples;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class PlainEndpointsTest {
  @Property(seed = "1", tries = 20)
  void decodingNeverFindsWhatAGlanceMissed(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    PacketDecoder decoder = new PacketDecoder();
    Packet glanced = new Packet();
    Packet decoded = new Packet();
    int plain = 0;
    for (Path sample : Samples.all()) {
      try (CaptureFile file = CaptureFile.open(sample, 1 << 16)) {
        for (Frame read = new Frame(); file.next(read); ) {
          Frame frame = damaged(read.copy(), random);
          if (PlainEndpoints.read(frame, glanced)) {
            plain++;
            decoder.decode(frame, decoded);
            assertCovers(glanced.endpoints(), decoded);
          }
        }
      }
    }
    assertTrue(plain > 1000);
  }

  private static Frame damaged(Frame frame, Random random) {
    if (random.nextBoolean()) {
      frame.data()[random.nextInt(Math.min(frame.captured(), 60))] = (byte) random.nextInt();
    }
    int kept = random.nextInt(8) == 0 ? random.nextInt(frame.captured()) : frame.captured();
    frame.set(frame.link(), frame.time(), frame.data(), 0, kept, frame.length());
    return frame;
  }

  private static void assertCovers(Endpoints glanced, Packet decoded) {
    assertEquals(0, decoded.tunnels());
    assertEquals(0, decoded.datagram());
    assertNull(decoded.quoted());
    Endpoints ends = decoded.endpoints();
    if (ends.addressLength() > 0) {
      assertEquals(
          ends.sourceText() + ends.destinationText(),
          glanced.sourceText() + glanced.destinationText());
      assertEquals(ends.protocol(), glanced.protocol());
    }
    if (ends.sourcePort() != Endpoints.NO_PORT) {
      assertEquals(ends.sourcePort(), glanced.sourcePort());
      assertEquals(ends.destinationPort(), glanced.destinationPort());
    }
  }
}
