package dev.inspect.decoder.view;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.decoder.Samples;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldType;
import dev.inspect.decoder.record.FieldVisitor;
import java.lang.reflect.Proxy;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CatalogueTest {
  private static final Map<String, FieldType> TYPES =
      Map.ofEntries(
          Map.entry("number", FieldType.NUMBER),
          Map.entry("code", FieldType.NUMBER),
          Map.entry("real", FieldType.REAL),
          Map.entry("duration", FieldType.DURATION),
          Map.entry("time", FieldType.TIME),
          Map.entry("ip", FieldType.ADDRESS),
          Map.entry("mac", FieldType.ADDRESS),
          Map.entry("text", FieldType.TEXT),
          Map.entry("word", FieldType.TEXT),
          Map.entry("bytes", FieldType.BYTES),
          Map.entry("flag", FieldType.FLAG));

  /** A visitor that fails at a field which the catalogue lacks there, or has with another type. */
  private static FieldVisitor checker(View view, Set<String> seen) {
    Deque<String> open = new ArrayDeque<>(List.of(""));
    return (FieldVisitor)
        Proxy.newProxyInstance(
            FieldVisitor.class.getClassLoader(),
            new Class<?>[] {FieldVisitor.class},
            (self, method, arguments) -> {
              String call = method.getName();
              if (call.equals("wants") || call.equals("texts") || call.equals("payload")) {
                return java.lang.reflect.InvocationHandler.invokeDefault(self, method, arguments);
              } else if (call.startsWith("end")) {
                open.pop();
              } else if (arguments[0] instanceof Field field) {
                String path =
                    open.peek()
                        + (field == Field.ITEM || open.peek().isEmpty() ? "" : ".")
                        + field.name();
                if (seen.add(path + " " + call)) {
                  assertTrue(
                      Catalogue.find(view, path).stream().anyMatch(known -> fits(known, call)),
                      path + " by " + call);
                }
                if (call.startsWith("begin")) {
                  open.push(path);
                }
              }
              return null;
            });
  }

  private static boolean fits(Field known, String call) {
    return call.equals("beginList")
        ? known.type() == FieldType.LIST
        : known.valueTypes().contains(TYPES.getOrDefault(call, FieldType.OBJECT));
  }

  @ParameterizedTest
  @ValueSource(strings = {"PACKETS", "STREAMS", "MESSAGES", "CALLS", "FLOWS"})
  void everyValueOfTheSamplesHasItsDeclaredType(View view) {
    Set<String> seen = new HashSet<>();
    FieldVisitor checker = checker(view, seen);
    Samples.all()
        .forEach(sample -> Samples.run(Query.of(view), sample, record -> record.describe(checker)));
    assertTrue(seen.contains("src ip"), seen::toString);
    view.columns().forEach(column -> assertFalse(Catalogue.find(view, column).isEmpty(), column));
  }

  @Test
  void aNameHasOneTypeInAllProtocols() {
    for (Catalogue.RecordType type : Catalogue.TYPES) {
      for (Field field : type.whole().fields()) {
        assertEquals(
            Set.of(field.type()),
            type.whole().named(field.name()).stream().map(Field::type).collect(Collectors.toSet()),
            field.name());
      }
      for (Field own : type.own().fields()) {
        assertEquals(
            List.of(own), type.whole().named(own.name()), "a protocol declares " + own + " again");
      }
    }
  }

  @Test
  void everyFieldHasAPlainNameAndASentence() {
    for (Catalogue.Entry entry : Catalogue.entries()) {
      assertTrue(entry.field().name().matches("[a-z][a-z0-9_]*"), entry.path());
      assertTrue(entry.field().meaning().matches("[^a-z|][^|]+\\."), entry.path());
    }
  }
}
