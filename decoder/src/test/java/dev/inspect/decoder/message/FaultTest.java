package dev.inspect.decoder.message;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.inspect.decoder.format.Format;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.protocol.Protocols;
import dev.inspect.decoder.select.Ports;
import dev.inspect.decoder.view.View;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class FaultTest {
  private static final class Buggy extends TestProtocol {

    @Override
    public Session open(Account account) {
      account.charge(1000);
      return channel -> {
        throw new IllegalStateException("a bug");
      };
    }
  }

  @Test
  void aBugInAParserCostsOnlyItsOwnFlow() {
    ProtocolMap protocols =
        new ProtocolMap(
            Protocols.ALL, List.of(new ProtocolMap.Assignment(Ports.parse("9000"), new Buggy())));
    List<RuntimeException> faults = new ArrayList<>();
    Budget budget = new Budget(Budget.DEFAULT_BODY);
    Talk talk = new Talk(View.MESSAGES, Format.json(List.of()), budget, protocols, faults::add);
    talk.connect().client("one").client("two");
    assertEquals(0, budget.used());
    talk.port(80)
        .connect()
        .client("GET / HTTP/1.1\r\n\r\n")
        .shows("payload_text target", "error", "data|two", "request|/");
    assertEquals(1, faults.size());
    assertEquals("1 flow hit a fault in inspect (please report it)", talk.summary());
  }
}
