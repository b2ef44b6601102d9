package dev.inspect.decoder.message;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.inspect.decoder.format.Format;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.message.parse.ChildStream;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.protocol.Protocols;
import dev.inspect.decoder.select.Ports;
import dev.inspect.decoder.view.View;
import java.util.List;
import org.junit.jupiter.api.Test;

class ChildStreamTest {
  /** Carries another protocol with each byte inverted, as a cipher would hide it. */
  private static final class Inverted extends TestProtocol {
    @Override
    public Session open(Account account) {
      Session[] inner = new Session[1];
      return channel -> {
        inner[0] = inner[0] == null ? channel.recognition() : inner[0];
        ChildStream child = channel.open(inner[0]);
        return new Parser(channel) {
          @Override
          public int parse(byte[] data, int at, int end) {
            byte[] plain = invert(new String(data, at, end - at, ISO_8859_1)).getBytes(ISO_8859_1);
            child.data(plain, 0, plain.length);
            return end;
          }

          @Override
          public boolean skip(long missing) {
            child.gap(missing);
            return true;
          }
        };
      };
    }
  }

  private final Budget budget = new Budget(Budget.DEFAULT_BODY);

  private static String invert(String text) {
    StringBuilder inverted = new StringBuilder();
    text.chars().forEach(c -> inverted.append((char) (c ^ 0xff)));
    return inverted.toString();
  }

  private Talk talk(View view) {
    ProtocolMap protocols =
        new ProtocolMap(
            Protocols.ALL,
            List.of(new ProtocolMap.Assignment(Ports.parse("9000"), new Inverted())));
    return new Talk(view, Format.json(List.of()), budget, protocols, Talk::rethrow).connect();
  }

  @Test
  void aChildIsRecognisedAndGivesCalls() {
    talk(View.CALLS)
        .client(invert("GE"))
        .client(invert("T /a/1 HTTP/1.1\r\n\r\n"))
        .server(invert("HTTP/1.1 200 OK\r\n\r\nuntil the end"))
        .fin(false)
        .shows("operation outcome response.payload_text", "call|GET /a/{id}|ok|until the end");
    assertEquals(0, budget.used());
  }

  @Test
  void aChildHasItsOwnGapsAndItsOwnUnreadBytes() {
    talk(View.MESSAGES)
        .client(invert("hello"))
        .client(invert("PUT / HTTP/1.1\r\nContent-Length: 4\r\n\r\na"))
        .lose(true, 3)
        .shows("payload_text missing", "data|hello", "gap|3", "request|a|3");
  }

  @Test
  void aChildIsWokenByTheCapturesClock() {
    talk(View.MESSAGES)
        .server(invert("HTTP/1.1 200 OK\r\n\r\n"))
        .pause(1500)
        .server(invert("late"))
        .fin(false)
        .shows("streaming payload_text", "response|true", "body|late", "end");
  }
}
