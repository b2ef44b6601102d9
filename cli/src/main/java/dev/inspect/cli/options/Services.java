package dev.inspect.cli.options;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Ports by name: those that people say, which containers need too, and then /etc/services. */
public final class Services {
  private Services() {}

  /** Puts numbers for the names in a list of ports. What is no known name stays as it is. */
  static String resolve(String list) {
    StringJoiner resolved = new StringJoiner(",");
    for (String item : list.split(",", -1)) {
      String name = item.strip();
      boolean word = !name.isEmpty() && Character.isLetter(name.charAt(0));
      String ports = word && !name.equalsIgnoreCase("any") ? ports(name) : null;
      resolved.add(ports == null ? item : ports);
    }
    return resolved.toString();
  }

  /** Returns a service's port or range, or null if it is unknown. */
  public static @Nullable String ports(String word) {
    String name = word.toLowerCase(Locale.ROOT);
    return switch (name) {
      case "ssh" -> "22";
      case "dns" -> "53";
      case "dhcp" -> "67-68";
      case "http" -> "80";
      case "ntp" -> "123";
      case "https", "quic" -> "443";
      case "syslog" -> "514";
      case "dhcpv6" -> "546-547";
      case "mqtt" -> "1883";
      case "mysql" -> "3306";
      case "stun" -> "3478";
      case "nats" -> "4222";
      case "sip" -> "5060";
      case "mdns" -> "5353";
      case "postgres", "postgresql" -> "5432";
      case "coap" -> "5683";
      case "redis" -> "6379";
      case "statsd" -> "8125";
      case "kafka" -> "9092";
      case "mongodb" -> "27017";
      default -> listed(name);
    };
  }

  /** Searches lines of {@code name port/protocol aliases # remark}. */
  private static @Nullable String listed(String name) {
    try {
      for (String line : Files.readAllLines(Path.of("/etc/services"), ISO_8859_1)) {
        List<String> words = List.of(line.split("#", 2)[0].strip().split("\\s+", -1));
        if (words.size() > 1 && words.get(1).matches("\\d+/(tcp|udp)") && words.contains(name)) {
          return words.get(1).split("/", 2)[0];
        }
      }
      return null;
    } catch (IOException e) {
      return null;
    }
  }
}
