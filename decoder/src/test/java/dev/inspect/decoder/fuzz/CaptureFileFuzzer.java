package dev.inspect.decoder.fuzz;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.Frame;
import dev.inspect.capture.file.CaptureFile;
import dev.inspect.capture.file.CaptureWriter;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;

/**
 * Any bytes are frames and then an end or a clear error, and those frames can be written and read.
 */
public final class CaptureFileFuzzer {
  private CaptureFileFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    ByteArrayOutputStream saved = new ByteArrayOutputStream();
    int frames = 0;
    try (CaptureFile file = CaptureFile.of("input", new ByteArrayInputStream(input));
        CaptureWriter writer = CaptureWriter.of(saved, file.expectedLink())) {
      // A few bytes can decompress to gigabytes, which is no fault.
      for (Frame frame = new Frame(); saved.size() < 1 << 20 && file.next(frame); frames++) {
        writer.write(frame);
      }
    } catch (CaptureException e) {
      if (e.getCause() instanceof OutOfMemoryError) {
        throw new AssertionError(e);
      }
    }
    try (CaptureFile file =
        CaptureFile.of("saved", new ByteArrayInputStream(saved.toByteArray()))) {
      for (Frame frame = new Frame(); file.next(frame); ) {
        frames--;
      }
    }
    assertEquals(0, frames);
  }
}
