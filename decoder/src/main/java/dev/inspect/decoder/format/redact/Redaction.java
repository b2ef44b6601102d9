package dev.inspect.decoder.format.redact;

import dev.inspect.decoder.message.parse.Headers;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.Secrets;
import dev.inspect.decoder.record.Masking;
import dev.inspect.decoder.text.Utf8;

/** How the text of a report is masked, beyond what its protocol has done. */
public enum Redaction {
  NONE,
  SECRETS;

  /** How many of a body's first bytes tell text from binary. */
  private static final int SAMPLE = 1024;

  public static Redaction of(Masking masking) {
    return masking == Masking.NONE ? NONE : SECRETS;
  }

  /** Masks a URL, a summary or any other text. */
  public String text(String text) {
    return this == NONE ? text : SecretScanner.mask(text);
  }

  /** Returns the value of a header. */
  public String header(Headers headers, int index) {
    String sent = headers.value(index);
    if (this == NONE || sent.isEmpty()) {
      return sent;
    }
    String name = headers.name(index);
    String known = headers.value(index, true);
    if (known.contains(Secrets.MASK) && !known.equals(sent)) {
      return known;
    }
    boolean flag = sent.equals("true") || sent.equals("false");
    return !flag && SecretNames.matches(name, 0, name.length(), false) ? Secrets.MASK : text(sent);
  }

  /** Masks bytes as if they were text. Those that are not UTF-8 stay as they are. */
  public Payload bytes(Payload payload) {
    if (this == NONE) {
      return payload;
    }
    String sent = Utf8.decode(payload.data(), payload.at(), payload.end());
    String masked = text(sent);
    return masked.equals(sent) ? payload : Payload.of(masked);
  }

  /** Whether bytes are meant as text, in whatever character set. */
  public static boolean isTextual(Payload payload) {
    for (int i = payload.at(); i < Math.min(payload.end(), payload.at() + SAMPLE); i++) {
      byte b = payload.data()[i];
      if (b >= 0 && b < ' ' && !Scan.isSpace(b) && b != '\f' && b != 0x1b) {
        return false;
      }
    }
    return true;
  }
}
