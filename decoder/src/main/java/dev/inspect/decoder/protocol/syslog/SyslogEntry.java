package dev.inspect.decoder.protocol.syslog;

import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One entry. What does not fit a header is left in its text, as RFC 3164 has a receiver do. */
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
  private static final String BYTE_ORDER_MARK = "\ufeff";

  private static final Pattern HEADER =
      Pattern.compile("1 (\\S++) (\\S++) (\\S++) (\\S++) (\\S++) (?=[-\\[])");
  private static final Pattern ELEMENT = Pattern.compile("\\[([^ \\]=\"]{1,64}+)");
  private static final Pattern PARAMETER = Pattern.compile(" ([^ \\]=\"]++)=\"");
  private static final Pattern OLD_STAMP =
      Pattern.compile(
          "([A-Z][a-z]{2} {1,2}\\d{1,2} \\d\\d:\\d\\d:\\d\\d(?:\\.\\d++)?|\\d{4}-\\d\\d-\\d\\dT\\S++) ");
  private static final Pattern OLD_HOST = Pattern.compile("([\\w.:-]{1,255}+)(?<!:) ");
  private static final Pattern OLD_TAG =
      Pattern.compile("([\\w./-]{1,48}+)(?:\\[([^\\] ]{1,128}+)])?:(?: |$)");

  private final String line;
  private final Map<String, StringJoiner> structured = new LinkedHashMap<>();
  private int position;
  private String timestamp = "";
  private String host = "";
  private String app = "";
  private String procId = "";
  private String msgId = "";

  private SyslogEntry(String line) {
    this.line = line;
  }

  /** Reads bytes that start with a priority. */
  static Message read(Payload entry) {
    byte[] data = entry.data();
    int close = Scan.indexOf(data, entry.at(), entry.end(), '>');
    int end = entry.end();
    while (data[end - 1] == 0 || Scan.isSpace(data[end - 1])) {
      end--;
    }
    int priority = (int) Scan.number(Scan.string(data, entry.at() + 1, close), 10);
    SyslogEntry parts = new SyslogEntry(Scan.string(data, close + 1, end));
    if (!parts.header()) {
      parts.oldHeader();
    }
    return parts
        .message(priority >> 3, priority & 7)
        .payload(entry)
        .shown(Message.Shown.ON_REQUEST);
  }

  /** Passes over a match here, or returns null. */
  private @Nullable Matcher take(Pattern pattern) {
    Matcher matcher = pattern.matcher(line).region(position, line.length());
    if (!matcher.lookingAt()) {
      return null;
    }
    position = matcher.end();
    return matcher;
  }

  private boolean take(String text) {
    boolean there = line.startsWith(text, position);
    position += there ? text.length() : 0;
    return there;
  }

  private boolean header() {
    Matcher header = take(HEADER);
    if (header == null) {
      return false;
    }
    timestamp = unlessNil(header.group(1));
    host = unlessNil(header.group(2));
    app = unlessNil(header.group(3));
    procId = unlessNil(header.group(4));
    msgId = unlessNil(header.group(5));
    int start = position;
    if (!take("-") && !elements()) {
      structured.clear();
      position = start;
    }
    take(" ");
    take(BYTE_ORDER_MARK);
    return true;
  }

  private static String unlessNil(String value) {
    return value.equals("-") ? "" : value;
  }

  private boolean elements() {
    for (Matcher element = take(ELEMENT); element != null; element = take(ELEMENT)) {
      for (Matcher name = take(PARAMETER); name != null; name = take(PARAMETER)) {
        StringBuilder value = new StringBuilder();
        while (position < line.length() && !take("\"")) {
          boolean escape =
              line.charAt(position) == '\\'
                  && position + 1 < line.length()
                  && "\"\\]".indexOf(line.charAt(position + 1)) >= 0;
          position += escape ? 2 : 1;
          value.append(line.charAt(position - 1));
        }
        structured
            .computeIfAbsent(
                element.group(1) + ":" + name.group(1), unused -> new StringJoiner(","))
            .add(value);
      }
      if (!take("]")) {
        return false;
      }
    }
    return true;
  }

  private void oldHeader() {
    Matcher stamp = take(OLD_STAMP);
    Matcher sender = stamp == null ? null : take(OLD_HOST);
    Matcher tag = take(OLD_TAG);
    timestamp = stamp == null ? "" : stamp.group(1);
    host = sender == null ? "" : sender.group(1);
    app = tag == null ? "" : tag.group(1);
    procId = tag == null || tag.group(2) == null ? "" : tag.group(2);
  }

  private Message message(int facility, int severity) {
    String text = line.substring(position);
    String source =
        facility < FACILITIES.size()
            ? FACILITIES.get(facility)
            : "local" + (facility - FACILITIES.size());
    String words =
        source
            + "."
            + LEVELS.get(severity)
            + (host.isEmpty() ? "" : " " + host)
            + (app.isEmpty() ? "" : " " + app)
            + (procId.isEmpty() ? "" : "[" + procId + "]")
            + ": "
            + text;
    return new Message(Syslog.NAME, "entry", words)
        .with(SEVERITY, severity)
        .with(FACILITY, facility)
        .with(LEVEL, LEVELS.get(severity))
        .with(TIMESTAMP, timestamp)
        .with(HOST, host)
        .with(APP, app)
        .with(PROC_ID, procId)
        .with(MSG_ID, msgId)
        .with(this::describeStructured)
        .with(TEXT, text)
        .details(
            () ->
                structured.entrySet().stream()
                    .map(each -> each.getKey() + " = " + each.getValue())
                    .toList());
  }

  private void describeStructured(FieldVisitor out) {
    if (!structured.isEmpty()) {
      out.beginObject(STRUCTURED);
      structured.forEach((name, values) -> out.entry(name, values.toString()));
      out.endObject();
    }
  }
}
