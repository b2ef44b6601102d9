package dev.inspect.relay;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UserAddressesTest {
  @ParameterizedTest
  @CsvSource({
    "3000, 127.0.0.1:3000, true",
    ":3000, 127.0.0.1:3000, true",
    "udp://:53, udp://127.0.0.1:53, false",
    "http://localhost:3000, localhost:3000, false",
    "HTTP://Example.test/, example.test:80, false",
    "ws://[::1], [::1]:80, false",
    "http://[::1]:81/, [::1]:81, false"
  })
  void readsATarget(String typed, String meant, boolean eitherLoopback) {
    assertEquals(meant, UserAddresses.target(typed).toString());
    assertEquals(eitherLoopback, UserAddresses.target(typed).eitherLoopback());
  }

  @ParameterizedTest
  @CsvSource({
    "https://example.test/api, write example.test:443 if",
    "wss://example.test:8443, write example.test:8443 if",
    "http://example.test:81/api, 'write http://example.test:81, and give the path'",
    "http://example.test?q, give the path",
    "http://me:secret@example.test, give the user name",
    "http://example.test:0, port 0",
    "http://, not an address"
  })
  void refusesWhatItCannotDo(String typed, String cure) {
    String message =
        assertThrows(IllegalArgumentException.class, () -> UserAddresses.target(typed))
            .getMessage();
    assertTrue(message.contains(cure) && !message.contains("secret"), message);
  }
}
