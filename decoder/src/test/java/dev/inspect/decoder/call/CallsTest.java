package dev.inspect.decoder.call;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.decoder.format.Format;
import dev.inspect.decoder.format.layout.TextFormat;
import dev.inspect.decoder.format.layout.TextOptions;
import dev.inspect.decoder.message.Talk;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.message.parse.Operations;
import dev.inspect.decoder.protocol.dns.Dns;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CallsTest {
  private static final String GET = "GET /users/7?full=1 HTTP/1.1\r\nHost: a\r\n\r\n";
  private static final String RPC = "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"add\"}";
  private static final String H2 =
      "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n" + Talk.hex("000003 01 05 00000001 828684");

  private static String post(String body) {
    return "POST /rpc HTTP/1.1\r\nContent-Length: " + body.length() + "\r\n\r\n" + body;
  }

  private static String reply(String status, String body) {
    return "HTTP/1.1 " + status + "\r\nContent-Length: " + body.length() + "\r\n\r\n" + body;
  }

  @Test
  void aCallHasTheFieldsOfBothItsMessages() {
    Talk.calls()
        .client(GET)
        .pause(10)
        .server(reply("404 Not Found", "no"))
        .shows(
            "operation outcome latency host target status request_len response_len dport response.payload_text",
            "call|GET /users/{id}|failed|0.011|a|/users/7?full=1|404|0|2|9000|no");
  }

  @Test
  void everyRequestGetsAnOutcome() {
    Talk.calls()
        .client(GET + GET + GET)
        .server(reply("200 OK", "") + "HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nabc")
        .fin(false)
        .shows(
            "outcome notes",
            "call|ok",
            "call|cut_short|[cut short]",
            "call|unanswered|[the server closed the connection]");
    Talk.calls()
        .client(GET)
        .shows("outcome notes", "call|unanswered|[still waiting when the capture ended]");
  }

  @Test
  void anInterimReplyIsNoReplyAndAnEarlyOneWaitsForItsRequest() {
    String head = "PUT /f HTTP/1.1\r\nContent-Length: 2\r\n\r\n";
    Talk.calls()
        .client(head)
        .server("HTTP/1.1 100 Continue\r\n\r\n")
        .client("ab")
        .shows("outcome", "call|unanswered");
    Talk.calls()
        .client(head + "a")
        .server(reply("413 Too Large", ""))
        .client("b")
        .shows("outcome status request_len", "call|failed|413|2");
  }

  @Test
  void whatOnlyTheCaptureLacksDoesNotCutACallShort() {
    Talk.calls()
        .client(GET)
        .server("HTTP/1.1 200 OK\r\nContent-Length: 5\r\n\r\na")
        .lose(false, 4)
        .shows("outcome response_len", "call|ok|5");
  }

  @Test
  void leavingAStreamOfEventsIsNoFailureButLosingOneIs() {
    String events =
        "HTTP/1.1 200 OK\r\nContent-Type: text/event-stream\r\nTransfer-Encoding: chunked\r\n\r\n8\r\ndata:a\n\n\r\n";
    Talk.calls()
        .client(GET)
        .server(events)
        .fin(true)
        .fin(false)
        .shows("outcome response_len", "call|ok|8");
    Talk.calls().client(GET).server(events).fin(false).fin(true).shows("outcome", "call|cut_short");
  }

  @Test
  void onlyTheInnermostProtocolGivesACall() {
    Talk.calls()
        .client(post(RPC))
        .server(
            reply(
                "500 Oops",
                "{\"jsonrpc\":\"2.0\",\"id\":1,\"error\":{\"code\":-1,\"message\":\"no\"}}"))
        .client(post(RPC))
        .server(reply("502 Bad Gateway", "down"))
        .client(GET)
        .server(reply("200 OK", ""))
        .shows(
            "protocol method outcome error status",
            "call|jsonrpc|add|failed|no",
            "call|jsonrpc|add|failed|502",
            "call|http|GET|ok|200");
  }

  @Test
  void aResetFailsOrCancelsByWhoSentIt() {
    Talk.calls()
        .client(H2)
        .server(Talk.hex("000004 03 00 00000001 00000007"))
        .shows("outcome error", "call|failed|REFUSED_STREAM");
    Talk.calls()
        .client(H2)
        .client(Talk.hex("000004 03 00 00000001 00000008"))
        .shows("outcome notes", "call|unanswered|[cancelled: reset CANCEL]");
  }

  @Test
  void aRepeatedQueryIsOneCall() {
    List<byte[]> dns =
        new Dns().exampleDatagrams().stream().map(turn -> turn.getBytes(ISO_8859_1)).toList();
    Talk.calls()
        .datagram(true, dns.get(0))
        .pause(999)
        .datagram(true, dns.get(0))
        .datagram(false, dns.get(1))
        .shows("operation outcome retries latency", "call|A a.test|ok|1|1.001");
  }

  @Test
  void aNatsCallKeepsTheSubjectThatWasAsked() {
    Talk.calls()
        .client("CONNECT {}\r\nPUB user.42.get in 0\r\n\r\n")
        .server("MSG in 1 0\r\n\r\n")
        .shows("operation subject outcome", "call|user.{id}.get|user.42.get|ok");
  }

  @Test
  void whatIsNoCallIsCounted() {
    assertEquals(
        "1 reply to requests that were not captured",
        Talk.calls().server(reply("200 OK", "")).summary());
    assertEquals(
        "5 bytes in no known message (see --show messages)",
        Talk.calls().client("hello").summary());
  }

  @Test
  void textShowsBothSidesWithoutTheirSecrets() {
    String text =
        Talk.calls(
                TextFormat.of(
                    new TextOptions(false, true, true, false, TextOptions.Time.NONE, null)),
                new Budget(1000))
            .client("POST / HTTP/1.1\r\nAuthorization: Bearer hush\r\nContent-Length: 3\r\n\r\nask")
            .server(reply("200 OK", "say"))
            .connect()
            .client("*2\r\n$4\r\nAUTH\r\n$4\r\nhush\r\n")
            .server("+OK\r\n")
            .text();
    assertTrue(
        text.contains(
            "  > POST /\n    Authorization: Bearer ***\n    Content-Length: 3\n    ask\n  < 200 OK\n    Content-Length: 3\n    say\n"),
        text);
    assertTrue(text.contains("AUTH ***") && !text.contains("hush"), text);
  }

  @Test
  void waitingCallsAreChargedAndNoneIsLostToTheBound() {
    Budget budget = new Budget(1000, 200_000);
    Talk talk = Talk.calls(Format.json(List.of()), budget);
    for (int i = 0; i < 300; i++) {
      talk.connect().client("GET /" + "x".repeat(2000) + " HTTP/1.1\r\n\r\n");
      assertTrue(budget.used() <= budget.total());
    }
    assertEquals(300, talk.records().size());
    assertEquals(0, budget.used());
  }

  @ParameterizedTest
  @CsvSource({
    "/users/42/orders/7.json, /users/{id}/orders/{id}.json",
    "/a/123e4567-e89b-12d3-a456-426614174000, /a/{id}",
    "/commit/0123456789abcdef0123/, /commit/{id}/",
    "/v1/face/1.2/x86, /v1/face/1.2/x86",
    "/, /"
  })
  void anOperationHasNoParticulars(String path, String operation) {
    assertEquals(operation, Operations.withoutIds(path, '/'));
  }
}
