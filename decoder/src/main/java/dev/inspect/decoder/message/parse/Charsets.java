package dev.inspect.decoder.message.parse;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inspect.decoder.text.Utf8;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads text in the character set that its sender declared. */
final class Charsets {
  private static final Pattern PARAMETER =
      Pattern.compile("(?i);\\s*+charset\\s*+=\\s*+[\"']?+([a-z0-9][\\w.:+-]{0,39})");

  /** Looking for a name that Java lacks opens every jar, so the answers are kept. */
  private static final Map<String, Charset> KNOWN = new ConcurrentHashMap<>();

  private static final int MAX_KNOWN = 256;

  private Charsets() {}

  /** Returns a payload as UTF-8, but for the bytes that are not valid in its media type's set. */
  static Payload toUtf8(Payload payload, String mediaType) {
    Matcher declared = PARAMETER.matcher(mediaType);
    Charset charset = declared.find() ? named(declared.group(1).toLowerCase(Locale.ROOT)) : UTF_8;
    if (charset.equals(UTF_8)) {
      return payload;
    }
    CharsetDecoder decoder = charset.newDecoder();
    ByteBuffer in = ByteBuffer.wrap(payload.data(), payload.at(), payload.kept());
    CharBuffer out =
        CharBuffer.allocate((int) Math.ceil(decoder.maxCharsPerByte()) * payload.kept());
    for (CoderResult result = decoder.decode(in, out, true);
        result.isError();
        result = decoder.decode(in, out, true)) {
      for (int i = 0; i < result.length(); i++) {
        out.put(Utf8.stray(in.get()));
      }
    }
    Payload text = Payload.of(out.flip().toString());
    return payload.whole() ? text : text.withLength(Payload.UNKNOWN);
  }

  private static Charset named(String name) {
    if (KNOWN.size() >= MAX_KNOWN) {
      KNOWN.clear();
    }
    return KNOWN.computeIfAbsent(
        name, key -> Charset.isSupported(key) ? Charset.forName(key) : UTF_8);
  }
}
