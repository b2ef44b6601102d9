package dev.inspect.decoder.message.parse;

import java.util.Locale;
import java.util.regex.Pattern;

/** Hides credentials from text that people read, paste and share. */
public final class Secrets {
  public static final String MASK = "***";

  private static final Pattern SIP_PASSWORD =
      Pattern.compile("(?i)(sips?:[^:@\\s<>]{1,256}+:)[^@\\s<>;]{1,256}+(?=@)");

  private Secrets() {}

  /** Returns a header's value, with the names of schemes and cookies kept but not their secrets. */
  public static String header(String name, String value) {
    return switch (name.toLowerCase(Locale.ROOT)) {
      case "authorization", "proxy-authorization" -> credentials(value);
      case "cookie" -> cookies(value, Integer.MAX_VALUE);
      // What follows the first pair is attributes.
      case "set-cookie" -> cookies(value, 1);
      // "?" is an HTTP/2 header whose name was sent before the capture began: it may be any of
      // these.
      case "x-api-key", "api-key", "x-auth-token", "x-amz-security-token", "?" -> MASK;
      case "authentication-info", "proxy-authentication-info" -> MASK;
      case "from", "to", "contact", "route", "record-route", "refer-to" -> sipUris(value);
      default -> value;
    };
  }

  /** Returns text without the passwords of its SIP URIs. */
  public static String sipUris(String text) {
    // The pattern is slow to say no, and needs two colons before an at sign.
    int second = text.indexOf(':', text.indexOf(':') + 1);
    return second < 0 || text.indexOf('@', second) < 0
        ? text
        : SIP_PASSWORD.matcher(text).replaceAll("$1" + MASK);
  }

  private static String credentials(String value) {
    int space = value.indexOf(' ');
    return space > 0 && space <= "AWS4-HMAC-SHA256".length()
        ? value.substring(0, space + 1) + MASK
        : MASK;
  }

  private static String cookies(String value, int count) {
    String[] pairs = value.split(";", -1);
    for (int i = 0; i < Math.min(count, pairs.length); i++) {
      pairs[i] = pairs[i].substring(0, pairs[i].indexOf('=') + 1) + MASK;
    }
    return String.join(";", pairs);
  }
}
