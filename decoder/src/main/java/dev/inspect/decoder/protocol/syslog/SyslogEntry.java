package dev.inspect.decoder.protocol.syslog;

import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Phrase;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import java.util.List;

/** One entry, in words and fields. */
final class SyslogEntry {
  static final Schema FIELDS = new Schema();
  private static final Field SEVERITY =
      FIELDS.add(Field.number("severity", "From 0 for an emergency to 7 for debugging."));
  private static final Field FACILITY =
      FIELDS.add(Field.number("facility", "From 0 for the kernel to 23 for `local7`."));
  private static final Field LEVEL =
      FIELDS.add(Field.text("level", "The severity's name, such as `err`."));
  private static final Field TIMESTAMP =
      FIELDS.add(Field.text("timestamp", "The sender's time, as it wrote it."));
  private static final Field HOST = FIELDS.add(Field.text("host", "The sender's name for itself."));
  private static final Field APP = FIELDS.add(Field.text("app", "The program's name, or tag."));
  private static final Field PROC_ID = FIELDS.add(Field.text("proc_id", "Its process id."));
  private static final Field MSG_ID = FIELDS.add(Field.text("msg_id", "The entry's type."));
  private static final Field STRUCTURED =
      FIELDS.add(
          Field.map(
              "structured_data",
              "Each parameter by its element's id, a colon and its name. Repeats are joined by `,`."));
  private static final Field TEXT = FIELDS.add(Field.text("text", "What follows the header."));

  private static final List<String> LEVELS =
      List.of("emerg", "alert", "crit", "err", "warning", "notice", "info", "debug");
  private static final List<String> FACILITIES =
      List.of(
          "kern",
          "user",
          "mail",
          "daemon",
          "auth",
          "syslog",
          "lpr",
          "news",
          "uucp",
          "cron",
          "authpriv",
          "ftp",
          "ntp",
          "audit",
          "alert",
          "clock");

  private final Payload entry;
  private final SyslogHeader header;

  /** Takes bytes that start with a priority. */
  SyslogEntry(Payload entry) {
    this.entry = entry;
    header = new SyslogHeader(entry);
  }

  Phrase summary() {
    Phrase out = new Phrase();
    if (header.facility() < FACILITIES.size()) {
      out.words(FACILITIES.get(header.facility()));
    } else {
      out.words("local").number(header.facility() - FACILITIES.size());
    }
    out.words(".").words(LEVELS.get(header.severity()));
    if (!header.host.isEmpty()) {
      out.words(" ").text(header.host);
    }
    if (!header.app.isEmpty()) {
      out.words(" ").text(header.app);
    }
    if (!header.procId.isEmpty()) {
      out.words("[").text(header.procId).words("]");
    }
    Payload text = header.text();
    return out.words(": ").text(text.data(), text.at(), text.end());
  }

  Message message() {
    Payload text = header.text();
    return new Message(Syslog.NAME, "entry", summary().toString())
        .with(SEVERITY, header.severity())
        .with(FACILITY, header.facility())
        .with(LEVEL, LEVELS.get(header.severity()))
        .with(TIMESTAMP, header.timestamp)
        .with(HOST, header.host)
        .with(APP, header.app)
        .with(PROC_ID, header.procId)
        .with(MSG_ID, header.msgId)
        .with(this::describeStructured)
        .with(TEXT, Scan.string(text.data(), text.at(), text.end()))
        .details(
            () ->
                header.structured.entrySet().stream()
                    .map(each -> each.getKey() + " = " + each.getValue())
                    .toList())
        .payload(entry)
        .shown(Message.Shown.ON_REQUEST);
  }

  private void describeStructured(FieldVisitor out) {
    if (!header.structured.isEmpty()) {
      out.beginObject(STRUCTURED);
      header.structured.forEach((name, values) -> out.entry(name, values.toString()));
      out.endObject();
    }
  }
}
