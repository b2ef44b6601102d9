package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.inspect.cli.support.Inspect;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each file in samples/golden is "$ COMMAND", and then what that prints. */
class GoldenIT {
  static List<Path> goldens() throws IOException {
    try (Stream<Path> files = Files.list(Inspect.ROOT.resolve("samples/golden"))) {
      return files.sorted().toList();
    }
  }

  @ParameterizedTest
  @MethodSource("goldens")
  void printsItsGoldenOutput(Path golden) throws IOException {
    String[] parts = Files.readString(golden).split("\n", 2);
    assertEquals(parts[1], Inspect.shell(parts[0].substring("$ ".length())).ok().out());
  }
}
