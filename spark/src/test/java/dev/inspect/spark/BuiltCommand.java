package dev.inspect.spark;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The built command. One process runs many command lines, as there are hundreds. */
final class BuiltCommand {
  static final Path ROOT = Path.of(System.getProperty("project.root", "."));
  static final Path SAMPLES = ROOT.resolve("samples");
  private static final String END = "exit ";

  private static final Path ERRORS = ROOT.resolve("spark/target/command.log");

  private static Process process;
  private static int runs;

  private BuiltCommand() {}

  /** Runs in that process, on the command's own class path. */
  static final class Loop {
    public static void main(String[] unused) throws Exception {
      var execute =
          Class.forName("dev.inspect.cli.Main").getDeclaredMethod("execute", String[].class);
      execute.setAccessible(true);
      var lines = new java.io.BufferedReader(new java.io.InputStreamReader(System.in, UTF_8));
      for (String line; (line = lines.readLine()) != null; ) {
        System.out.println(END + execute.invoke(null, (Object) line.split("\t", -1)));
      }
    }
  }

  /** The records of a command line that succeeds. */
  static List<JsonNode> json(Object... words) throws IOException {
    return json(0, Stream.of(words).map(String::valueOf).toList());
  }

  static synchronized List<JsonNode> json(int exit, List<String> words) throws IOException {
    // The command is made to run once, and keeps some memory of each run.
    if (runs++ % 250 == 0) {
      if (process != null) {
        process.destroy();
      }
      String path = ROOT.resolve("target/app/lib/inspect.jar") + ":" + Sessions.TEST_CLASSES;
      process =
          new ProcessBuilder(
                  Sessions.JAVA,
                  "-Xmx1g",
                  "-XX:+UseSerialGC",
                  "-XX:TieredStopAtLevel=1",
                  "-cp",
                  path,
                  Loop.class.getName())
              .redirectError(ERRORS.toFile())
              .start();
    }
    process.outputWriter(UTF_8).append("--json\t" + String.join("\t", words) + "\n").flush();
    List<JsonNode> records = new ArrayList<>();
    String line = process.inputReader(UTF_8).readLine();
    for (; !line.startsWith(END); line = process.inputReader(UTF_8).readLine()) {
      records.add(Tables.JSON.readTree(line));
    }
    assertEquals(END + exit, line, () -> words + ": see " + ERRORS);
    return records;
  }
}
