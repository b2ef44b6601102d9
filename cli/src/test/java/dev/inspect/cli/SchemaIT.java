package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Inspect;
import dev.inspect.cli.support.Namespace;
import dev.inspect.cli.support.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Our JSON against docs/schema.json, which allows no key that it does not list. */
class SchemaIT {
  private static Schema schema() throws IOException {
    return SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12)
        .getSchema(Files.readString(Inspect.ROOT.resolve("docs/schema.json")));
  }

  private static void assertValid(List<JsonNode> records) throws IOException {
    Schema schema = schema();
    assertFalse(records.isEmpty());
    for (JsonNode record : records) {
      var errors = schema.validate(record);
      assertTrue(errors.isEmpty(), () -> record + "\n" + errors);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"packets", "streams", "flows", "messages", "calls"})
  void everySampleValidatesWholeAndCutShort(String view) throws IOException {
    String json = " | ./inspect -r - --format json --show " + view;
    assertValid(Inspect.shell("mergecap -a -w - samples/*.pcap*" + json).ok().json());
    assertValid(Inspect.shell("mergecap -a -s 150 -w - samples/*.pcap*" + json).ok().json());
  }

  @Test
  void groupsValidate() throws IOException {
    String table = " --show calls --by operation,request.headers.host --every 1s --format json";
    assertValid(Inspect.shell("./inspect samples/http.pcap samples/dns.pcap" + table).ok().json());
  }

  @Test
  void liveFindingsValidate() throws IOException {
    try (Namespace host = new Namespace()) {
      Child inspect =
          host.listen("-i", "any", "--show", "flows", "--processes", "--format", "json");
      host.shell("! curl -s http://127.0.0.1:8080/").ok();
      assertValid(inspect.awaitOut("refused").stop().ok().json());
    }
  }

  @Test
  void theSchemaRefusesAnUnknownKey() throws IOException {
    String line = Inspect.run("-r", "samples/udp4.pcap", "--format", "json").ok().lines().get(0);
    assertFalse(
        schema()
            .validate(new ObjectMapper().readTree(line.replace("\"arp\":", "\"other\":")))
            .isEmpty());
  }

  @ParameterizedTest
  @ValueSource(strings = {"packets", "streams", "flows", "messages", "calls"})
  void aViewsOwnColumnsAreKnownFields(String view) {
    String csv = "./inspect -r samples/http.pcap --format csv --show " + view;
    Result usual = Inspect.shell(csv).ok();
    assertEquals(usual.out(), Inspect.shell(csv + " --fields " + usual.lines().get(0)).ok().out());
  }

  @Test
  void fieldsAreCheckedByTheirWholePath() {
    Inspect.run("-r", "samples/http.pcap", "--fields", "src,ip.tll")
        .failed(2, "did you mean ip.ttl?");
    Inspect.run("-r", "samples/http.pcap", "--show", "packets", "--fields", "status")
        .failed(2, "packets have no field 'status'");
    assertEquals(
        "127.0.0.1:8080",
        Inspect.run("-r", "samples/http.pcap", "--show", "messages", "--fields", "headers.host")
            .ok()
            .lines()
            .get(0));
  }
}
