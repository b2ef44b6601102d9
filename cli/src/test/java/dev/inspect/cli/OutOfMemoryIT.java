package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Inspect;
import dev.inspect.cli.support.Result;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OutOfMemoryIT {
  /** Runs inspect on a silent stdin, beside a thread that fills the heap and keeps it full. */
  static final class Hog {
    private static Object[] held;

    public static void main(String[] arguments) {
      Thread main = Thread.currentThread();
      Thread hog =
          new Thread(
              () -> {
                while (main.getState() != Thread.State.TIMED_WAITING) {
                  Thread.onSpinWait();
                }
                while (true) {
                  held = new Object[] {held};
                }
              });
      hog.start();
      Main.main(arguments);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"-XX:+UseSerialGC", "-XX:+UseG1GC"})
  void aHeapThatStaysFullIsStillReported(String collector) {
    Result result =
        Child.start(
                List.of(
                    Path.of(System.getProperty("java.home"), "bin/java").toString(),
                    collector,
                    "-Xmx24m",
                    "-cp",
                    "target/app/lib/inspect.jar:cli/target/test-classes",
                    Hog.class.getName(),
                    "-r",
                    "-"))
            .awaitExit()
            .finish();
    assertEquals(1, result.said("inspect: out of memory", "-Xmx").exit());
  }

  @Test
  void soIsRunningOutOnTheThreadThatDecompresses() {
    Inspect.shell("xz -9 <samples/http.pcap | INSPECT_JAVA_OPTIONS=-Xmx32m ./inspect -r -")
        .failed(1, "out of memory");
  }
}
