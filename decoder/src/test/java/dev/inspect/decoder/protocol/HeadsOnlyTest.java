package dev.inspect.decoder.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import dev.inspect.decoder.format.Format;
import dev.inspect.decoder.message.MessageRecord;
import dev.inspect.decoder.message.Talk;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Request;
import dev.inspect.decoder.message.parse.Role;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class HeadsOnlyTest {
  private static final List<String> REQUESTS =
      List.of(
          "GET /a HTTP/1.1\r\nHost: x\r\n\r\n",
          "HEAD /b HTTP/1.1\r\n\r\n",
          "DELETE /c d HTTP/1.1\r\nContent-Length: 0\r\n\r\n",
          "GET /e HTTP/1.1\r\ncontent-length: 2\r\n\r\nhi",
          "POST /f HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n1\r\nx\r\n0\r\n\r\n",
          "GET /g HTTP/1.0\n\n");
  private static final List<String> RESPONSES =
      List.of(
          "HTTP/1.1 200 OK\r\nContent-Type: text/html\r\nCONTENT-LENGTH: 12\r\n\r\nhello, world",
          "HTTP/1.1 404 No\r\nContent-Length: 0\r\n\r\n",
          "HTTP/1.1 304 Same\r\nContent-Length: 9\r\n\r\n",
          "HTTP/1.1 100 Continue\r\n\r\n",
          "HTTP/1.1 200 OK\r\nContent-Length: 3\r\nContent-Length: 3\r\n\r\nabc",
          "HTTP/1.1 200 OK\r\nContent-Length: 3x\r\n\r\n",
          "HTTP/1.1 200 OK\r\nContent-Length: 2\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n",
          "HTTP/1.1 200 OK\r\nContent-Type: text/event-stream\r\nContent-Length: 5\r\n\r\na:b\n\n");

  /** What findings read of each message, but for the pieces of a streamed body. */
  private static List<String> roles(long seed, Budget budget) {
    List<String> roles = new ArrayList<>();
    Format.Factory format =
        unused ->
            record -> {
              if (record instanceof MessageRecord said
                  && said.content().message().role() != Role.PART) {
                Message message = said.content().message();
                Request request = message.request();
                roles.add(
                    message.role()
                        + " "
                        + (request == null ? "" : request.label())
                        + " "
                        + message.cutoff()
                        + " "
                        + message.openEnded()
                        + " "
                        + said.time());
              }
            };
    Talk talk = new Talk(format, budget, "9000=http").connect();
    Random random = new Random(seed);
    for (int i = 0; i < 12; i++) {
      boolean client = i % 2 == 0 || random.nextInt(8) == 0;
      List<String> choices = client ? REQUESTS : RESPONSES;
      byte[] bytes = choices.get(random.nextInt(choices.size())).getBytes(ISO_8859_1);
      int cut =
          random.nextBoolean()
              ? bytes.length
              : bytes.length - random.nextInt(Math.min(bytes.length, 20));
      talk.send(client, Arrays.copyOf(bytes, cut));
      if (cut < bytes.length && random.nextInt(6) == 0) {
        talk.lose(client, bytes.length - cut + random.nextInt(2));
      } else if (i < 11) {
        talk.send(client, Arrays.copyOfRange(bytes, cut, bytes.length));
      }
    }
    talk.fin(false).text();
    return roles;
  }

  @Property(seed = "12", tries = 1000)
  void readingHeadsAloneGivesTheSameRoles(@ForAll long seed) {
    List<String> whole = roles(seed, new Budget(Budget.DEFAULT_BODY));
    assertFalse(whole.isEmpty());
    assertEquals(whole, roles(seed, Budget.forHeads()));
  }
}
