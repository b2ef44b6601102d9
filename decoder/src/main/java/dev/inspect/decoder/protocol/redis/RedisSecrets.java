package dev.inspect.decoder.protocol.redis;

import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.Secrets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Knows where passwords stand in commands, and in the replies that give them back. */
final class RedisSecrets {
  private static final Set<String> COMMANDS =
      Set.of("AUTH", "HELLO", "MIGRATE", "CONFIG", "SENTINEL", "ACL");

  /** After these words, an error quotes the command's arguments. */
  private static final List<String> QUOTATIONS = List.of("beginning with:", "modifier");

  private static final int MAX_SETTING = 48;

  private RedisSecrets() {}

  /** Whether any form of a command takes a password or gives one. */
  static boolean concerns(String command) {
    return COMMANDS.contains(command);
  }

  /** Whether a string names a setting whose value is a password. */
  static boolean isSetting(Payload name) {
    if (name.kept() < "auth-pass".length() || name.kept() > MAX_SETTING) {
      return false;
    }
    int last = name.data()[name.end() - 1] | 0x20;
    return (last == 's' || last == 'h')
        && isSetting(Scan.string(name.data(), name.at(), name.end()));
  }

  private static boolean isSetting(String word) {
    String name = word.toLowerCase(Locale.ROOT);
    return name.endsWith("-pass")
        || name.equals("requirepass")
        || name.equals("masterauth")
        || name.equals("primaryauth");
  }

  static List<String> masked(String command, List<String> args) {
    if (!concerns(command)) {
      return args;
    }
    List<String> masked = new ArrayList<>(args);
    boolean sets = args.stream().limit(2).anyMatch("SET"::equalsIgnoreCase);
    for (int i = 0; i < args.size(); i++) {
      String before = i == 0 ? "" : args.get(i - 1);
      String earlier = i < 2 ? "" : args.get(i - 2);
      boolean secret =
          switch (command) {
            case "AUTH" -> i > 0 || args.size() != 2;
            case "HELLO" -> earlier.equalsIgnoreCase("AUTH");
            case "MIGRATE" -> before.equalsIgnoreCase("AUTH") || earlier.equalsIgnoreCase("AUTH2");
            case "ACL" -> !args.get(i).isEmpty() && "><#!".indexOf(args.get(i).charAt(0)) >= 0;
            default -> sets && isSetting(before);
          };
      if (secret) {
        masked.set(i, Secrets.MASK);
      }
    }
    return masked;
  }

  /** Returns the error of a command that held a password, without what it quotes of that. */
  static String maskedError(String error) {
    for (String words : QUOTATIONS) {
      int at = error.indexOf(words);
      if (at >= 0) {
        return error.substring(0, at + words.length()) + " " + Secrets.MASK;
      }
    }
    return error;
  }
}
