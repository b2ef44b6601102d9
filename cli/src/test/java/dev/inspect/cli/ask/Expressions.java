package dev.inspect.cli.ask;

import dev.inspect.decoder.lookup.ValueType;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Makes up display filters about the values that a capture has. */
final class Expressions {
  private final Random random;
  private final Map<String, ValueType> types;
  private final Map<String, List<String>> values = new TreeMap<>();
  private final List<String> names;

  Expressions(long seed, Agreement capture) {
    random = new Random(seed);
    types = capture.types;
    capture.seen.forEach(
        (name, seen) -> {
          if (!seen.isEmpty()) {
            values.put(name, List.copyOf(seen));
          }
        });
    names = List.copyOf(values.keySet());
  }

  List<String> next(int count) {
    return Stream.generate(() -> random.nextInt(20) == 0 ? level() : expression(random.nextInt(3)))
        .limit(count)
        .toList();
  }

  /** It stands alone, as tshark confuses a field with its level where both are named. */
  private String level() {
    String name = any("ip.src", "ip.addr", "ip.ttl", "eth.dst", "frame.len");
    return values.containsKey(name)
        ? name + any("#1", "#2") + " " + operator() + " " + value(name)
        : "frame";
  }

  private String any(String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private String any(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private String expression(int depth) {
    if (depth == 0) {
      return any("", "", "", "not ", "!") + test(any(names));
    }
    String joined =
        expression(depth - 1) + any(" and ", " && ", " or ", " || ") + expression(depth - 1);
    return any(joined, "(" + joined + ")", "not (" + joined + ")");
  }

  private String operator() {
    return any("==", "eq", "!=", "ne", "===", "!==", "<", "lt", "<=", "le", ">", "gt", ">=", "ge");
  }

  private String test(String name) {
    ValueType type = types.get(name);
    int form = random.nextInt(8);
    if (form == 0 || type == ValueType.TEXT) {
      return name;
    } else if (type == ValueType.BYTES) {
      return bytes(name, any(values.get(name)));
    } else if (type == ValueType.FLAG) {
      return name + " " + any("==", "!=", "===", "!==") + " " + any("0", "1");
    } else if (form == 1) {
      return name
          + any(" in {", " not in {")
          + value(name)
          + ", "
          + value(name)
          + " .. "
          + value(name)
          + "}";
    } else if (form == 2 && type == ValueType.NUMBER) {
      return name + " & " + value(name) + any("", " " + operator() + " " + value(name));
    } else if (form == 2
        && (type == ValueType.MAC || type == ValueType.IPV4 || type == ValueType.IPV6)) {
      return name + any("[0] & 1", "[0] == 0a", "[-1] > 1", "[0:2] != 00:00", "[1-2] == 00:00");
    } else if (form == 3) {
      return any("any ", "all ") + name + " " + any("==", "!=", "<", ">=") + " " + value(name);
    } else if (form == 4) {
      return "count(" + name + ") " + operator() + " " + random.nextInt(3);
    } else if (form == 5 && name.contains("src")) {
      return name + " " + operator() + " " + name.replace("src", "dst");
    }
    return name + " " + operator() + " " + value(name);
  }

  private String value(String name) {
    String value = any(values.get(name));
    return switch (types.get(name)) {
      case IPV4 -> value + any("", "/8", "/24", "/30");
      case IPV6 -> value + any("", "/16", "/64");
      case NUMBER -> any(value, "0x" + Long.toHexString(Long.parseLong(value)));
      default -> value;
    };
  }

  /** One byte alone might be taken for a protocol, as ff is. */
  private static String literal(byte[] bytes, int at, int length) {
    return (length == 1 ? "0x" : "") + HexFormat.ofDelimiter(":").formatHex(bytes, at, at + length);
  }

  private String bytes(String name, String hex) {
    byte[] whole = HexFormat.of().parseHex(hex);
    int length = Math.min(whole.length, 1 + random.nextInt(3));
    int at = random.nextInt(Math.min(whole.length, 4) - length + 1);
    String start = literal(whole, at, length);
    int far = random.nextInt(whole.length - length + 1);
    String escaped = HexFormat.of().withPrefix("\\x").formatHex(whole, far, far + length);
    // Where tshark ends a protocol depends on what it prints.
    String sized = name.endsWith("payload") ? name : "frame";
    return any(
        name + "[" + at + ":" + length + "] " + operator() + " " + start,
        name + "[" + at + (length == 1 ? "" : "-" + (at + length - 1)) + "] == " + start,
        sized + "[-" + length + ":] " + operator() + " " + start,
        name + "[0," + at + "] > 40:00",
        name + "[0] & 0x81",
        (name.matches("ip|ipv6|icmp|arp") ? name : sized)
            + "["
            + far % 20
            + ":40]"
            + any("", " != 00", " < 01:00"),
        name + " contains " + literal(whole, far, length),
        name + " contains \"" + escaped + "\"",
        name
            + any(" matches ", " ~ ")
            + any("\"http/1\\\\.[01]\"", "\"^get|^post\"", "r\"\\d{3} [a-z]+\""),
        "len(" + sized + ") " + operator() + " " + whole.length);
  }
}
