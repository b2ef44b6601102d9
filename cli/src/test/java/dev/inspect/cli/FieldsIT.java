package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Inspect;
import dev.inspect.cli.support.Namespace;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;

class FieldsIT {
  @Test
  void theManualsTablesAndSchemaAreTheCatalogues() throws IOException {
    String cure = "run scripts/update-docs";
    assertEquals(
        Inspect.run("fields", "--schema").ok().out(),
        Files.readString(Inspect.ROOT.resolve("docs/schema.json")),
        cure);
    assertTrue(
        Files.readString(Inspect.ROOT.resolve("docs/fields.md"))
            .endsWith(Inspect.run("fields", "--markdown").ok().out()),
        cure);
  }

  @Test
  void aWordFindsFieldsByOwnerNameOrMeaning() {
    assertTrue(Inspect.run("fields", "dns").ok().out().contains("answers.ttl"));
    assertTrue(Inspect.run("fields", "TTL").ok().out().contains("ip.ttl"));
    assertTrue(Inspect.run("fields", "suricata").ok().out().contains("community_id"));
    Inspect.run("fields", "latancy").failed(1, "did you mean latency?");
    Inspect.run("fields").ok().lines().forEach(line -> assertTrue(line.length() <= 80, line));
  }

  @Test
  void aLimitEndsALiveRunWithoutAnotherPacket() {
    try (Namespace host = new Namespace()) {
      Child inspect =
          host.listen(
              "-i",
              "lo",
              "--show",
              "flows",
              "--flow-timeout",
              "100ms",
              "--udp",
              "9",
              "--limit",
              "1",
              "--fields",
              "dport");
      host.shell("echo hi > /dev/udp/127.0.0.1/9").ok();
      assertEquals(List.of("9"), inspect.finish().ok().lines());
    }
  }
}
