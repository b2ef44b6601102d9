package dev.inspect.decoder.message.parse;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import org.junit.jupiter.api.Test;

class HeadersTest {
  private final Account account = new Account(new Budget(Budget.DEFAULT_BODY));
  private final Headers headers = new Headers(account);

  private void add(String... lines) {
    for (String line : lines) {
      byte[] bytes = line.getBytes(UTF_8);
      headers.addLine(bytes, 0, bytes.length);
    }
  }

  @Test
  void namesMatchInAnyCaseOfAsciiLettersAlone() {
    add("VIA : one\r", "Hoſt: a", "x\rb: c", "via:two", "\tand é \r", "alone");
    assertEquals("one, two and é", headers.get("Via"));
    assertFalse(headers.has("host"));
    assertFalse(headers.has("x-b"));
    assertEquals("alone=", headers.name(4) + "=" + headers.value(4));
  }

  @Test
  void headersSurviveGrowthAndGiveBackWhatTheyCharged() {
    for (int i = 0; i <= Headers.MAX_COUNT; i++) {
      headers.add("name" + i, "\udcff" + i);
    }
    assertEquals("\udcff0", headers.get("name0"));
    assertEquals("\udcff999", headers.get("name999"));
    assertEquals(1, headers.dropped());
    headers.release();
    assertEquals(0, account.held());
  }
}
