package dev.inspect.decoder.finding;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.NoFields;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Words what a certificate says, and what about it would make its receiver refuse it. */
final class CertificateFacts extends NoFields {
  private final List<String> names = new ArrayList<>();
  private final Map<String, String> fields = new HashMap<>();

  private CertificateFacts() {}

  /**
   * Returns sentences on a {@code certificate} message, or "" if it could not be read.
   *
   * @param host the name that it should have, or ""
   * @param time when it was sent
   */
  static String describe(Message message, Side from, String host, long time) {
    CertificateFacts facts = new CertificateFacts();
    message.describe(facts);
    return facts.fields.containsKey("issuer") ? facts.sentences(from, host, time) : "";
  }

  @Override
  public void text(Field field, String value) {
    fields.put(field.name(), value);
  }

  @Override
  public void texts(Field field, List<String> values) {
    names.addAll(values);
  }

  private String field(String name) {
    return fields.getOrDefault(name, "");
  }

  private String sentences(Side from, String host, long time) {
    String issuer = field("issuer");
    String text =
        "The "
            + from.word()
            + "'s certificate is for "
            + Detector.quote(names.isEmpty() ? field("subject") : String.join(" ", names))
            + (issuer.equals(field("subject"))
                ? ", self-signed"
                : ", issued by " + Detector.quote(issuer))
            + ", and valid from "
            + field("not_before")
            + " to "
            + field("not_after")
            + ".";
    Instant sent = Instant.ofEpochSecond(0, time);
    if (time != Frame.NO_TIME && sent.isAfter(Instant.parse(field("not_after")))) {
      text += " It had expired.";
    } else if (time != Frame.NO_TIME && sent.isBefore(Instant.parse(field("not_before")))) {
      text += " It was not valid yet.";
    }
    boolean misnamed =
        !host.isEmpty() && !names.isEmpty() && names.stream().noneMatch(name -> covers(name, host));
    return misnamed ? text + " It does not name " + Detector.quote(host) + "." : text;
  }

  /** A wildcard stands for one whole label (RFC 9525, section 6.3). */
  private static boolean covers(String name, String host) {
    int dot = host.indexOf('.');
    return name.equalsIgnoreCase(host)
        || (dot > 0 && name.equalsIgnoreCase("*" + host.substring(dot)));
  }
}
