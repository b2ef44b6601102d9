package dev.inspect.decoder.format.har;

import dev.inspect.decoder.format.JsonText;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes the cookies of a header (RFC 6265), whose secrets are masked already. */
final class HarCookies {
  private HarCookies() {}

  /** Takes a Cookie header. */
  static void sent(String header, JsonText json) {
    for (String pair : header.split(";", -1)) {
      if (!pair.isBlank()) {
        begin(pair, json).endObject();
      }
    }
  }

  /** Takes a Set-Cookie header, and the time of its call. */
  static void set(String header, long time, JsonText json) {
    String[] parts = header.split(";", -1);
    Map<String, String> attributes = new HashMap<>();
    for (int i = 1; i < parts.length; i++) {
      String[] pair = parts[i].split("=", 2);
      attributes.put(
          pair[0].strip().toLowerCase(Locale.ROOT), pair.length > 1 ? pair[1].strip() : "");
    }
    String byAge = HarDates.expiry(attributes.getOrDefault("max-age", ""), time);
    String date = attributes.get("expires");
    begin(parts[0], json);
    optional("path", attributes.get("path"), json);
    optional("domain", attributes.get("domain"), json);
    optional("expires", byAge != null || date == null ? byAge : HarDates.expiry(date), json);
    json.key("httpOnly").flag(attributes.containsKey("httponly"));
    json.key("secure").flag(attributes.containsKey("secure")).endObject();
  }

  private static JsonText begin(String pair, JsonText json) {
    int equals = pair.indexOf('=');
    json.object().key("name").text(pair.substring(0, Math.max(0, equals)).strip());
    return json.key("value").text(pair.substring(equals + 1).strip());
  }

  private static void optional(String key, @Nullable String value, JsonText json) {
    if (value != null) {
      json.key(key).text(value);
    }
  }
}
