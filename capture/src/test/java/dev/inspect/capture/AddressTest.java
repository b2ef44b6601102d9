package dev.inspect.capture;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AddressTest {
  @ParameterizedTest
  @CsvSource({
    "8080, 127.0.0.1:8080",
    "0, 127.0.0.1:0",
    "example.test:53, example.test:53",
    "[::1]:80, [::1]:80",
    "udp://53, udp://127.0.0.1:53",
    "tcp://[fe80::1%eth0]:1, tcp://[fe80::1%eth0]:1",
    "unix:///a b:1, unix:///a b:1"
  })
  void readsEveryForm(String typed, String meant) {
    assertEquals(meant, Address.parse(typed).toString());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "host", ":80", "65536", "::1:80", "[::1]", "http://host:80", "unix://", "-1"})
  void refusesOtherText(String typed) {
    assertThrows(IllegalArgumentException.class, () -> Address.parse(typed));
  }
}
