package dev.inspect.decoder.message;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Origin;
import dev.inspect.decoder.message.parse.Protocol;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.output.Format;
import dev.inspect.decoder.select.Ports;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class FaultTest {
  private static final class Buggy implements Protocol {
    @Override
    public String name() {
      return "buggy";
    }

    @Override
    public Match recognize(Origin from, byte[] data, int at, int end) {
      return Match.NO;
    }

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
    Protocols protocols = new Protocols();
    protocols.assign(Ports.parse("9000"), new Buggy());
    List<RuntimeException> faults = new ArrayList<>();
    Budget budget = new Budget(Budget.DEFAULT_BODY);
    Talk talk = new Talk(Format.json(List.of()), budget, protocols, faults::add);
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
