package dev.inspect.capture;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;

import java.io.Closeable;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class CloseablesTest {
  @Test
  void runningOutOfMemoryIsNotHiddenByWhatItBreaks() {
    OutOfMemoryError cause = new OutOfMemoryError();
    List<String> closed = new ArrayList<>();
    Closeable exhausted =
        () -> {
          throw cause;
        };
    Throwable thrown = null;
    try {
      Closeables.closeAll(
          List.of(exhausted, () -> closed.remove(0), exhausted, () -> closed.add("file")));
    } catch (Throwable e) {
      thrown = e;
    }
    assertSame(cause, thrown);
    assertEquals(List.of("file"), closed);
  }
}
