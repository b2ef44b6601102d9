package dev.inspect.decoder.message;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.lang.reflect.Method;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class MessageTeeTest {
  /** A default method that is left to itself loses what it says, as that bytes are plaintext. */
  @Test
  void everyCallIsPassedOn() {
    assertEquals(
        List.of(),
        Stream.of(MessageTee.class.getMethods())
            .filter(method -> method.getDeclaringClass().isInterface())
            .filter(method -> method.getReturnType() == void.class)
            .map(Method::getName)
            .toList());
  }
}
