package dev.inspect.decoder.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs each fuzz target on the samples, on its past findings, and on seeded damage to both. */
@Tag("slow")
class FuzzInputsTest {
  private static final Path ROOT = Path.of(System.getProperty("project.root"));

  static List<String> targets() throws IOException {
    return list(ROOT.resolve("decoder/src/test/java/dev/inspect/decoder/fuzz"), "*Fuzzer.java")
        .stream()
        .map(file -> file.getFileName().toString().replace(".java", ""))
        .toList();
  }

  private static List<Path> list(Path folder, String glob) throws IOException {
    List<Path> files = new ArrayList<>();
    if (Files.isDirectory(folder)) {
      try (DirectoryStream<Path> stream = Files.newDirectoryStream(folder, glob)) {
        stream.forEach(files::add);
      }
    }
    Collections.sort(files);
    return files;
  }

  @ParameterizedTest
  @MethodSource("targets")
  void holdsItsAssertions(String target) throws Exception {
    var method =
        Class.forName(getClass().getPackageName() + "." + target)
            .getMethod("fuzzerTestOneInput", byte[].class);
    List<Path> inputs = list(ROOT.resolve("samples"), "*.pcap*");
    assertFalse(inputs.isEmpty());
    inputs.addAll(list(ROOT.resolve("decoder/src/test/resources/fuzz").resolve(target), "*"));
    Random random = new Random(8);
    List<byte[]> seeds =
        new ArrayList<>(target.equals("MessageFuzzer") ? MessageFuzzer.examples() : List.of());
    if (target.equals("DecryptionFuzzer")) {
      seeds.addAll(DecryptionFuzzer.examples());
    } else if (target.equals("FilterFuzzer")) {
      FilterFuzzer.EXAMPLES.forEach(example -> seeds.add(example.getBytes(UTF_8)));
    }
    for (Path input : inputs) {
      seeds.add(Files.readAllBytes(input));
    }
    for (byte[] bytes : seeds) {
      for (int round = 0; round < 20 && bytes.length > 0; round++) {
        method.invoke(null, (Object) bytes.clone());
        bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
      }
    }
  }
}
