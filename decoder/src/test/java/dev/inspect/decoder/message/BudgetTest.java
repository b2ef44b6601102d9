package dev.inspect.decoder.message;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.message.parse.Requests;
import java.util.List;
import org.junit.jupiter.api.Test;

class BudgetTest {
  private static final int TOTAL = 1 << 20;

  @Test
  void unfinishedBodiesStopGrowingTogether() {
    Budget budget = new Budget(200_000, TOTAL);
    Talk talk = Talk.within(budget);
    for (int i = 0; i < 30; i++) {
      talk.connect()
          .client("PUT / HTTP/1.1\r\nContent-Length: 150001\r\n\r\n" + "x".repeat(150_000));
      assertTrue(budget.used() <= TOTAL);
    }
    assertTrue(talk.summary().contains("payloads cut to save memory"), talk.summary());
    assertEquals(
        30, talk.records().stream().filter(r -> r.path("body_len").asInt() == 150_001).count());
    assertEquals(0, budget.used());
  }

  @Test
  void quietFlowsGiveUpTheirInflatersAndTheBusyOneIsUnharmed() {
    Budget budget = new Budget(200_000, TOTAL);
    Talk talk = Talk.within(budget, "9000=websocket");
    for (int i = 0; i < 100; i++) {
      talk.connect().server(Talk.hex("c107 f248cdc9c90700")).server(Talk.hex("c105 f200110000"));
      assertTrue(budget.used() <= TOTAL);
    }
    assertTrue(talk.summary().contains("flows lost unfinished messages"), talk.summary());
    assertEquals(
        200,
        talk.records().stream()
            .filter(r -> r.path("payload_text").asText().equals("Hello"))
            .count());
  }

  @Test
  void aFlowThatLostItsMemoryResumes() {
    Talk.within(new Budget(1000, 20_000))
        .client("GET /big HTTP/1.1\r\nA: " + "x".repeat(30_000) + "\r\n")
        .client("\r\nGET /next HTTP/1.1\r\n\r\n")
        .shows("target notes", "request|/big|[cut to save memory]", "data", "request|/next");
  }

  @Test
  void finishedExchangesHoldNothing() {
    Budget budget = new Budget(Budget.DEFAULT_BODY);
    Talk talk = Talk.within(budget);
    talk.client("POST / HTTP/1.1\r\nContent-Le")
        .client("ngth: 37\r\n\r\n{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"a\"}");
    assertTrue(budget.used() > 0);
    talk.server(
        "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n13\r\n{\"id\":1,\"result\":2}\r\n0\r\nA: b\r\n\r\n");
    talk.connect().client("*2\r\n$3\r\nGET\r\n$1\r\na\r\n").server("*1\r\n$1\r\nb\r\n");
    talk.connect()
        .server("INFO {}\r\nHMSG a 1 b 18 18\r\nNATS/1.0\r\nA: b\r\n\r\n\r\n")
        .client("PUB b 0\r\n\r\n");
    assertEquals(0, budget.used());
  }

  @Test
  void repliesStayInStepWhenRequestsAreForgotten() {
    Talk talk =
        Talk.tcp()
            .client("*1\r\n$3\r\nOLD\r\n" + "*1\r\n$3\r\nNEW\r\n".repeat(Requests.MAX))
            .server("+1\r\n+2\r\n");
    List<JsonNode> replies = talk.records().subList(Requests.MAX + 1, Requests.MAX + 3);
    assertEquals(
        List.of("1", "2 (NEW)"), replies.stream().map(r -> r.get("summary").asText()).toList());
    assertEquals("1 unanswered request forgotten", talk.summary());
  }

  @Test
  void connectionsLoseTheirStateOnlyWhenThatFillsItsPart() {
    Budget budget = new Budget(1000, TOTAL, 100_000);
    Talk talk = Talk.within(budget);
    for (int i = 0; i < 300; i++) {
      talk.connect().client("GET / HTTP/1.1\r\n\r\n").server("HTTP/1.1 204 \r\n\r\n");
      assertTrue(budget.state() + budget.used() <= 100_000);
    }
    assertEquals(300, talk.records().stream().filter(r -> r.has("latency")).count());
    assertTrue(talk.summary().contains("flows lost"), talk.summary());
    assertEquals(0, budget.state());
  }
}
