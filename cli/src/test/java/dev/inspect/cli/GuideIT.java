package dev.inspect.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inspect.cli.support.Inspect;
import dev.inspect.cli.support.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Follows the guide to adding a protocol: one file, and one line in the list. */
class GuideIT {
  @TempDir static Path folder;

  @org.junit.jupiter.api.BeforeAll
  static void addTheProtocol() throws IOException {
    String page = Files.readString(Inspect.ROOT.resolve("docs/adding-a-protocol.md"));
    Files.writeString(folder.resolve("Ask.java"), page.split("```(java)?\n", -1)[1]);
    String list =
        Files.readString(
            Inspect.ROOT.resolve(
                "decoder/src/main/java/dev/inspect/decoder/protocol/Protocols.java"));
    Files.writeString(
        folder.resolve("Protocols.java"), list.replace("new Http1(),", "new Http1(), new Ask(),"));
    Inspect.shell("javac -proc:none -cp 'target/app/lib/*' -d " + folder + " " + folder + "/*.java")
        .ok();
    String dump = "O 0 " + spaced("ASK 5\nhello") + "\nI 0 " + spaced("SAY 2\nhiSAY\n") + "\n";
    Files.writeString(folder.resolve("dump"), dump);
    Inspect.shell("cd " + folder + " && text2pcap -q -D -T 9000,40000 dump ask.pcap").ok();
  }

  private static String spaced(String text) {
    return HexFormat.ofDelimiter(" ").formatHex(text.getBytes(UTF_8));
  }

  private static Result inspect(String words) {
    return Inspect.shell(
        "java -cp "
            + folder
            + ":target/app/lib/inspect.jar dev.inspect.cli.Main "
            + words.replace("FILE", folder + "/ask.pcap"));
  }

  @Test
  void itsFieldIsInTheListTheSchemaAndTheOutput() throws IOException {
    assertTrue(
        inspect("fields shout")
            .ok()
            .out()
            .matches("(?s)ask .*\n  shout +flag +The text is in capitals.\n"));
    JsonNode schema =
        new com.fasterxml.jackson.databind.ObjectMapper()
            .readTree(inspect("fields --schema").ok().out());
    assertEquals("boolean", schema.at("/$defs/message/properties/shout/type").asText());
    assertEquals(
        List.of("question\tfalse", "answer\tfalse", "\t", "\t"),
        inspect("-r FILE --show messages --fields kind,shout").ok().lines());
    Inspect.run("-r", "samples/http.pcap", "--show", "messages", "--fields", "shout")
        .failed(2, "no field 'shout'");
  }

  @Test
  void itGivesCallsAndIsKnownToTheOptions() {
    assertEquals(
        List.of("ask\tASK\tok\t5\t2"),
        inspect(
                "-r FILE --as 9000=ask --show calls --fields protocol,operation,outcome,request_len,response_len")
            .ok()
            .lines());
    assertTrue(inspect("--help-all").ok().out().contains("Read a port as http, ask,"));
  }
}
