package dev.inspect.decoder.message;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.message.parse.Protocol;
import dev.inspect.decoder.output.Format;
import dev.inspect.decoder.select.Ports;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The example in the guide is compiled and run, so that it stays true. */
class GuideTest {
  @Test
  void theExampleProtocolWorks(@TempDir Path folder) throws Exception {
    String page =
        Files.readString(Path.of(System.getProperty("project.root"), "docs/adding-a-protocol.md"));
    Path source = Files.writeString(folder.resolve("Ask.java"), page.split("```(java)?\n", -1)[1]);
    String classes = System.getProperty("java.class.path");
    assertEquals(
        0,
        ToolProvider.getSystemJavaCompiler()
            .run(
                null,
                null,
                null,
                "-proc:none",
                "-cp",
                classes,
                "-d",
                folder.toString(),
                source.toString()));

    try (URLClassLoader loader =
        new URLClassLoader(new URL[] {folder.toUri().toURL()}, getClass().getClassLoader())) {
      Class<? extends Protocol> ask =
          loader.loadClass("dev.inspect.decoder.message.protocol.Ask").asSubclass(Protocol.class);
      Protocols protocols = new Protocols();
      protocols.assign(Ports.parse("9000"), ask.getConstructor().newInstance());
      new Talk(Format.json(List.of()), new Budget(Budget.DEFAULT_BODY), protocols, Talk::rethrow)
          .connect()
          .client("ASK 5\nhel")
          .client("lo")
          .server("SAY 2\nhiSAY\n")
          .server("SAY 3\nx")
          .shows(
              "payload_text latency notes",
              "question|hello",
              "answer|hi|0.001",
              "error",
              "data|SAY\n",
              "answer|x|[cut short]");
    }
  }
}
