package dev.inspect.decoder.format.redact;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class RedactionTest {
  private static final String JWT = "eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxIn0.c2ln-_";

  /** Between « and » stands what is to be masked. */
  static List<String> secrets() {
    return List.of(
        "GET /cb?code=«abc»&state=1&access_token=«a%20b»#id_token=«x»",
        "/maps?key=«AIza»&X-Amz-Signature=«ff»&X-Amz-Credential=«AKIA%2F1»&sig=«1»",
        "user=ann&user%5Bpassword%5D=«p%26w»&user[pin]=«1234»",
        "/login?next=%2Fa%3Fpage%3D2%26token%3D«abc»%26b%3D1&c=2",
        "postgres://ann:«p@ss»@db:5432/shop https://«ghp_0123456789abcdef»@git.test/",
        "GET http://ann:«hunt»...",
        "/a;jsessionid=«F00»;b=1",
        "{\"user\":\"ann\",\"password\" : \"«a\\\"b\\\\»\",\"n\":1}",
        "{\"clientSecret\":\n  \"«x»\",\"deep\":{\"refresh_token\":\"«y»\"}}",
        "{\"body\":\"{\\\"apiKey\\\":\\\"«a\\\\\\\"b»\\\",\\\"n\\\":1}\"}",
        "{\"password\":\"«cut sho»",
        "{'passwd': '«x»'}",
        "login {name: \"ann\" password: \"«x»\"}",
        "db:\n  password: «two words»\n  port: 1",
        "X-Csrf-Token: «abc»\r\nHost: a",
        "secret_key = \"«abc»\"",
        "<a><wsse:Password Type=\"text\">«x»</wsse:Password><b>1</b></a>",
        "<input name=\"csrf_token\" type=\"hidden\" value=\"«abc»\"><input name=\"q\" value=\"1\">",
        "--b\r\nContent-Disposition: form-data; name=\"password\"\r\n\r\n«a\r\nb»\r\n--b--",
        "/reset/«" + JWT + "» and [\"«" + JWT + "»\"]",
        "curl -H 'Authorization: Bearer «sk-live1234»'",
        "USER ann\r\nPASS «hunter 2»\r\n",
        "-----BEGIN RSA PRIVATE KEY-----«\nMIIE\n»-----END RSA PRIVATE KEY-----");
  }

  @ParameterizedTest
  @MethodSource("secrets")
  void masksTheSecretAndNothingElse(String marked) {
    String text = marked.replaceAll("[«»]", "");
    assertEquals(marked.replaceAll("«[^»]*»", "***"), Redaction.SECRETS.text(text));
    assertEquals(text, Redaction.NONE.text(text));
  }

  @Test
  void jsonStaysJson() {
    assertEquals(
        "{\"pin\":\"***\",\"secrets\":\"***\",\"auth\":{\"user\":\"a\"},\"token\":null}",
        Redaction.SECRETS.text(
            "{\"pin\":1234,\"secrets\":[\"a]\",[1]],\"auth\":{\"user\":\"a\"},\"token\":null}"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"max_tokens\":100,\"token_type\":\"bearer\",\"code\":404,\"key\":\"a\",\"author\":\"b\"}",
        "/search?q=password&bypass=1&zipcode=2",
        "http://[::1]:80/a@b ftp://ann@host/ http://host:8080...",
        "Basic understanding of a Bearer token",
        "if (password == other) exit code=1",
        "<session><id>1</id></session>"
      })
  void leavesOrdinaryText(String text) {
    assertEquals(text, Redaction.SECRETS.text(text));
  }

  @Property(seed = "1", tries = 300)
  void aSecretStaysHiddenWhereverTheTextIsCut(@ForAll Random random) {
    List<String> forms =
        List.of("?token=#&", "{\"password\":\"#\"}", "<secret>#</secret>", "\nCookie: a=#\n");
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < 4; i++) {
      text.append(forms.get(random.nextInt(forms.size())).replace("#", "§§§")).append(" é ");
    }
    String masked = Redaction.SECRETS.text(text.substring(0, random.nextInt(text.length())));
    assertFalse(masked.contains("§"), masked);
  }

  @Property(seed = "1", tries = 2000)
  void anyTextIsRead(@ForAll Random random) {
    String[] pieces =
        "token|name|value|=|:|\"|'|\\|%3D|%|<|>|/|://|@|[|]|eyJ|.|...|Bearer | |\r\n|PASS |1|BEGIN |PRIVATE KEY-----"
            .split("\\|", -1);
    StringBuilder text = new StringBuilder();
    random.ints(random.nextInt(12), 0, pieces.length).forEach(i -> text.append(pieces[i]));
    String masked = Redaction.SECRETS.text(text.toString());
    assertTrue(masked.contentEquals(text) || masked.contains("***"), masked);
  }
}
