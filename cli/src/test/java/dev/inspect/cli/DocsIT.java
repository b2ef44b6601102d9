package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.cli.support.Inspect;
import dev.inspect.cli.support.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The manual's commands that read samples run, what it shows is what they print, and its links lead
 * somewhere.
 */
class DocsIT {
  @TempDir Path folder;

  static List<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.list(Inspect.ROOT.resolve("docs"))) {
      Stream<Path> readmes = Stream.of("README.md", "samples/README.md").map(Inspect.ROOT::resolve);
      return Stream.concat(readmes, docs.filter(page -> page.toString().endsWith(".md")).sorted())
          .toList();
    }
  }

  static Set<String> commands() throws IOException {
    Set<String> commands = new LinkedHashSet<>();
    for (Path page : pages()) {
      for (String line : Files.readString(page).replace("\\\n", "").lines().toList()) {
        String command = line.strip().replaceFirst("^\\$ ", "");
        if (command.matches("(\\w+ -c samples/.*\\| )?(\\./)?inspect (?!replay).*")
            && command.contains("samples/")
            && !command.contains("--show top")
            && !command.contains("stauts")) {
          commands.add(command);
        }
      }
    }
    return commands;
  }

  private Result run(String command) throws IOException {
    if (!Files.exists(folder.resolve("samples"))) {
      Files.createSymbolicLink(folder.resolve("samples"), Inspect.ROOT.resolve("samples"));
      Files.createSymbolicLink(folder.resolve("inspect"), Path.of(Inspect.LAUNCHER));
    }
    return Inspect.shell("cd " + folder + " && PATH=$PWD:$PATH && " + command).ok();
  }

  @ParameterizedTest
  @MethodSource("commands")
  void aDocumentedCommandGivesSomething(String command) throws IOException {
    Result result = run(command);
    try (Stream<Path> files = Files.list(folder)) {
      assertTrue(
          result.bytes().length > 0 || files.count() > 2, "it neither printed nor wrote anything");
    }
  }

  @Test
  void theReadmeShowsRealOutput() throws IOException {
    Matcher shown =
        Pattern.compile("(?m)^\\$ (\\./inspect .*samples/.*)\n((?:[^$`].*\n)+)")
            .matcher(Files.readString(pages().get(0)));
    assertTrue(shown.find());
    do {
      assertEquals(shown.group(2).strip(), run(shown.group(1)).out().strip());
    } while (shown.find());
  }

  @ParameterizedTest
  @MethodSource("pages")
  void linksLeadToFiles(Path page) throws IOException {
    Matcher link = Pattern.compile("]\\((?!https?:)([^)#]+)").matcher(Files.readString(page));
    while (link.find()) {
      assertTrue(Files.exists(page.resolveSibling(link.group(1))), link.group(1));
    }
  }

  @Test
  void everySampleIsInItsTable() throws IOException {
    String table = Files.readString(pages().get(1));
    for (Path sample : TsharkAgreementIT.samples()) {
      assertTrue(table.contains("`" + sample.getFileName() + "`"), sample.toString());
    }
  }

  @Test
  void theLibraryExampleRunsOnTheTwoLibrariesAlone() throws IOException {
    String page = Files.readString(Inspect.ROOT.resolve("docs/architecture.md"));
    Files.writeString(
        folder.resolve("Payloads.java"), page.replaceFirst("(?s).*?```java\n(.*?)```.*", "$1"));
    String jars =
        "$(printf %s: '" + Inspect.ROOT + "'/target/app/lib/inspect-{capture,decoder}-*.jar)";
    assertEquals(
        "::1 said Hello World",
        run("java -cp \"" + jars + "\" Payloads.java samples/udp6-echo.pcap").lines().get(0));
  }
}
