package dev.inspect.decoder.protocol.statsd;

import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Phrase;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.text.Reals;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One line: a metric with one value or several, or Datadog's event or service check. */
final class StatsdLine {
  static final Schema FIELDS = new Schema();
  private static final Field NAME =
      FIELDS.add(Field.text("name", "The name of the metric or the check, or the event's title."));
  private static final Field VALUE =
      FIELDS.add(
          Field.real("value", "The value as sent, before any `sample_rate`; a check's status."));
  private static final Field MEMBER = FIELDS.add(Field.text("member", "What is added to a `set`."));
  private static final Field RELATIVE =
      FIELDS.add(Field.flag("relative", "A gauge's value has a sign, so StatsD adds it."));
  private static final Field RATE =
      FIELDS.add(Field.real("sample_rate", "The share of values that is sent."));
  private static final Field TAGS =
      FIELDS.add(
          Field.map(
              "tags", "By name. A tag with no value has an empty one; repeats are joined by `,`."));

  private static final Map<String, String> KINDS =
      Map.of(
          "c",
          "counter",
          "g",
          "gauge",
          "ms",
          "timer",
          "h",
          "histogram",
          "d",
          "distribution",
          "s",
          "set",
          "m",
          "meter");
  private static final List<String> STATUSES = List.of("ok", "warning", "critical", "unknown");
  private static final Pattern EVENT = Pattern.compile("_e\\{(\\d{1,5}),(\\d{1,5})}:");

  /** Each value repeats the name and the tags, so a line with more is shown as data. */
  private static final int MAX_VALUES = 1024;

  /** Once a summary has this many bytes, it would be cut before whatever followed. */
  private static final int MAX_WORDS = 2048;

  /** {@code sent} is the value as the line has it, or the words of an event or a check. */
  private record Sample(String kind, String name, String sent, double value) {
    boolean relative() {
      return kind.equals("gauge") && (sent.startsWith("+") || sent.startsWith("-"));
    }
  }

  private final Map<String, StringJoiner> tags = new LinkedHashMap<>();
  private final List<Sample> samples = new ArrayList<>(1);
  private double rate = Double.NaN;
  private String remark = "";

  private StatsdLine() {}

  /** Returns null if this is no such line. */
  static @Nullable StatsdLine read(byte[] data, int at, int lineEnd) {
    int end = Scan.trimEnd(data, at, lineEnd);
    if (!Scan.isText(data, at, end)) {
      return null;
    }
    String text = Scan.string(data, at, end);
    StatsdLine line = new StatsdLine();
    boolean sound =
        text.startsWith("_e{")
            ? line.event(text, data, at, end)
            : text.startsWith("_sc|") ? line.check(text) : line.metric(text);
    return sound ? line : null;
  }

  private boolean metric(String text) {
    int colon = text.indexOf(':');
    String[] sections = text.substring(colon + 1).split("\\|", -1);
    if (colon <= 0 || sections.length < 2) {
      return false;
    }
    String[] names = text.substring(0, colon).replace(';', ',').split(",", -1);
    for (int i = 1; i < names.length; i++) {
      tag(names[i], '=');
    }
    extras(sections, 2);
    // Etsy's server also takes "name:1|c:2|ms".
    String values = sections[0];
    for (int i = 1; i < sections.length; i++) {
      int more = sections[i].indexOf(':');
      String kind = KINDS.get(more < 0 ? sections[i] : sections[i].substring(0, more));
      if (kind == null || names[0].isEmpty() || !values(names[0], kind, values)) {
        return false;
      } else if (more < 0) {
        return true;
      }
      values = sections[i].substring(more + 1);
    }
    return false;
  }

  private boolean values(String name, String kind, String values) {
    boolean set = kind.equals("set");
    for (String sent : set ? new String[] {values} : values.split(":", -1)) {
      double value = Reals.parse(sent);
      if ((Double.isNaN(value) && !set) || sent.isEmpty() || samples.size() == MAX_VALUES) {
        return false;
      }
      samples.add(new Sample(kind, name, sent, value));
    }
    return true;
  }

  /** The lengths of the title and the text count bytes, and either may hold a bar. */
  private boolean event(String text, byte[] data, int at, int end) {
    Matcher head = EVENT.matcher(text);
    if (!head.lookingAt()) {
      return false;
    }
    int bar = at + head.end() + Integer.parseInt(head.group(1));
    int stop = bar + 1 + Integer.parseInt(head.group(2));
    if (stop > end || data[bar] != '|') {
      return false;
    }
    extras(Scan.string(data, stop, end).split("\\|", -1), 1);
    samples.add(
        new Sample(
            "event",
            Scan.string(data, at + head.end(), bar),
            Scan.string(data, bar + 1, stop),
            Double.NaN));
    return true;
  }

  private boolean check(String text) {
    String[] sections = text.split("\\|", -1);
    long status = sections.length < 3 ? -1 : Scan.number(sections[2], 10);
    if (status < 0 || status >= STATUSES.size()) {
      return false;
    }
    extras(sections, 3);
    samples.add(
        new Sample(
            "service_check", sections[1], STATUSES.get((int) status) + remark, (double) status));
    return true;
  }

  private void extras(String[] sections, int first) {
    for (int i = first; i < sections.length; i++) {
      if (sections[i].startsWith("@")) {
        rate = Reals.parse(sections[i].substring(1));
      } else if (sections[i].startsWith("m:")) {
        remark = ", " + sections[i].substring(2);
      } else if (sections[i].startsWith("#")) {
        for (String tag : sections[i].substring(1).split(",", -1)) {
          tag(tag, ':');
        }
      }
    }
  }

  private void tag(String tag, char separator) {
    int split = tag.indexOf(separator);
    if (split != 0 && !tag.isEmpty()) {
      tags.computeIfAbsent(
              split < 0 ? tag : tag.substring(0, split), unused -> new StringJoiner(","))
          .add(split < 0 ? "" : tag.substring(split + 1));
    }
  }

  void summarize(Phrase out) {
    for (int i = 0; i < samples.size() && out.length() < MAX_WORDS; i++) {
      summarize(samples.get(i), i == 0 ? out : out.words("; "));
    }
  }

  private Phrase summarize(Sample sample, Phrase out) {
    String kind = sample.kind;
    boolean event = kind.equals("event");
    boolean asSent =
        event || kind.equals("set") || kind.equals("service_check") || sample.relative();
    out.words(kind.replace('_', ' '))
        .words(" ")
        .text(Scan.shorten(sample.name, 256))
        .words(event ? ": " : " ");
    out.text(asSent ? sample.sent : Reals.text(sample.value))
        .words(kind.equals("timer") ? " ms" : "");
    if (!Double.isNaN(rate)) {
      out.words(" @").words(Reals.text(rate));
    }
    for (Map.Entry<String, StringJoiner> tag : tags.entrySet()) {
      if (out.length() > MAX_WORDS) {
        break;
      }
      out.words(" #").text(tag.getKey());
      if (tag.getValue().length() > 0) {
        out.words(":").text(tag.getValue().toString());
      }
    }
    return out;
  }

  /** One for each value. */
  List<Message> messages() {
    List<Message> messages = new ArrayList<>();
    for (Sample sample : samples) {
      messages.add(
          new Message(Statsd.NAME, sample.kind, summarize(sample, new Phrase()).toString())
              .with(NAME, sample.name)
              .with(out -> describe(sample.value, out))
              .with(MEMBER, sample.kind.equals("set") ? sample.sent : "")
              .flag(RELATIVE, sample.relative()));
    }
    return messages;
  }

  private void describe(double value, FieldVisitor out) {
    if (!Double.isNaN(value)) {
      out.real(VALUE, value);
    }
    if (!Double.isNaN(rate)) {
      out.real(RATE, rate);
    }
    if (!tags.isEmpty() && out.wants(TAGS)) {
      out.beginObject(TAGS);
      tags.forEach((name, values) -> out.entry(name, values.toString()));
      out.endObject();
    }
  }
}
