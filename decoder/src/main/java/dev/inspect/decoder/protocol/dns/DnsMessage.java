package dev.inspect.decoder.protocol.dns;

import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** One message's entries, as words and fields. */
final class DnsMessage {
  private static final Schema ENTRY = new Schema();
  private static final Field OWNER =
      ENTRY.require(Field.text("name", "The name that it is about."));
  private static final Field TYPE = ENTRY.require(Field.text("type", "Such as `AAAA`."));
  private static final Field CLASS = ENTRY.add(Field.text("class", "Nearly always `IN`."));
  private static final Field TTL =
      ENTRY.add(Field.number("ttl", "How many seconds it may be cached."));
  private static final Field DATA = ENTRY.add(Field.text("data", "Its data, as in a zone file."));

  static final Schema FIELDS = new Schema();
  private static final Field ID =
      FIELDS.add(Field.number("id", "The id that pairs a response with its query."));
  private static final Field NAME =
      FIELDS.add(Field.text("name", "The name in the first question; empty for the root."));
  private static final Field QTYPE =
      FIELDS.add(Field.text("qtype", "The type in the first question."));
  private static final Field OPCODE =
      FIELDS.add(Field.text("opcode", "Such as `QUERY` or `UPDATE`."));
  private static final Field RCODE =
      FIELDS.add(Field.text("rcode", "A response's code, such as `NXDOMAIN`."));
  private static final Field FLAGS =
      FIELDS.add(Field.text("flags", "The header's flags that are set, such as `rd`.").repeated());
  private static final Field QUESTIONS =
      FIELDS.add(Field.object("questions", "The questions.", ENTRY).repeated());
  private static final Field ANSWERS =
      FIELDS.add(Field.object("answers", "The answers, likewise.", ENTRY).repeated());
  private static final Field AUTHORITIES =
      FIELDS.add(Field.object("authorities", "The authority section, likewise.", ENTRY).repeated());
  private static final Field ADDITIONALS =
      FIELDS.add(
          Field.object("additionals", "The additional section, likewise.", ENTRY).repeated());

  private static final List<Field> SECTIONS = List.of(QUESTIONS, ANSWERS, AUTHORITIES, ADDITIONALS);
  private static final List<String> TITLES =
      List.of("question", "answer", "authority", "additional");

  /** The names of the flags, from the highest bit of the header's word down. */
  private static final List<String> FLAG_BITS =
      List.of("qr", "", "", "", "", "aa", "tc", "rd", "ra", "z", "ad", "cd");

  private static final int SUMMARIZED = 4;
  private static final int OPT = 41;

  private record Entry(
      int section, String name, String type, String dclass, long ttl, String data) {}

  private final DnsReader in;
  private final boolean multicast;
  private final List<Entry> entries = new ArrayList<>();
  private int rcode;

  DnsMessage(DnsReader in, boolean multicast) {
    this.in = in;
    this.multicast = multicast;
    rcode = in.rcode();
  }

  Message read() {
    try {
      while (in.next()) {
        entries.add(entry());
      }
      return toMessage();
    } catch (Malformed e) {
      return entries.isEmpty()
          ? Message.error(Dns.NAME, "not a DNS message: " + e.getMessage())
          : toMessage().note("the rest is unreadable: " + e.getMessage());
    }
  }

  private Entry entry() throws Malformed {
    String name = DnsNames.readable(in.owner());
    String type = DnsNames.type(in.type());
    if (in.section() == DnsReader.QUESTION) {
      return new Entry(in.section(), name, type, dclass(), 0, "");
    }
    ByteReader data = in.readData();
    if (in.type() == OPT) {
      rcode |= (int) (in.ttl() >>> 24) << 4;
      String options = "udp " + in.dclass() + ((in.ttl() & 0x8000) != 0 ? " do" : "");
      return new Entry(in.section(), DnsNames.ROOT, type, "", 0, options);
    }
    return new Entry(in.section(), name, type, dclass(), in.ttl(), DnsData.text(in, data));
  }

  /** In multicast DNS the class's top bit asks for a unicast reply or a cache flush. */
  private String dclass() {
    return DnsNames.dclass(multicast ? in.dclass() & 0x7fff : in.dclass());
  }

  /** What is asked, such as {@code A example.test}, once it has been read. */
  String question() {
    String opcode = in.opcode() == 0 ? "" : DnsNames.opcode(in.opcode());
    Entry first = firstQuestion();
    return first == null
        ? opcode
        : (opcode.isEmpty() ? "" : opcode + " ") + first.type + " " + first.name;
  }

  private @Nullable Entry firstQuestion() {
    return in.count(DnsReader.QUESTION) > 0 ? entries.get(0) : null;
  }

  private Message toMessage() {
    boolean response = in.has(DnsReader.RESPONSE);
    String kind = response ? "response" : "query";
    Entry question = firstQuestion();
    String asked = question();
    String outcome =
        response
            ? outcome(question == null) + (in.has(DnsReader.TRUNCATED) ? " (truncated)" : "")
            : "";
    String summary =
        kind
            + (asked.isEmpty() ? "" : " " + asked)
            + (!response ? "" : question == null ? " " : ": ")
            + outcome;
    List<String> flags = flags();
    int id = in.id();
    Message message =
        new Message(Dns.NAME, kind, summary).gist(response ? outcome : asked).with(ID, id);
    if (question != null) {
      message
          .with(out -> out.text(NAME, question.name.equals(DnsNames.ROOT) ? "" : question.name))
          .with(QTYPE, question.type);
    }
    return message
        .with(OPCODE, DnsNames.opcode(in.opcode()))
        .with(RCODE, response ? DnsNames.rcode(rcode) : "")
        .with(FLAGS, flags)
        .with(out -> describe(response, out))
        .details(() -> lines("id " + id + "  " + String.join(" ", flags)))
        .failed(response && rcode != 0)
        .shown(Message.Shown.NEVER);
  }

  private List<String> flags() {
    List<String> set = new ArrayList<>();
    for (int i = 0; i < FLAG_BITS.size(); i++) {
      if (!FLAG_BITS.get(i).isEmpty() && in.has(DnsReader.RESPONSE >> i)) {
        set.add(FLAG_BITS.get(i));
      }
    }
    return set;
  }

  private String outcome(boolean withNames) {
    List<Entry> answers = section(DnsReader.ANSWER);
    if (rcode != 0 || answers.isEmpty()) {
      return rcode == 0 ? "NOERROR, no answer" : DnsNames.rcode(rcode);
    }
    StringJoiner line = new StringJoiner(", ");
    for (Entry answer : answers.subList(0, Math.min(SUMMARIZED, answers.size()))) {
      boolean plain = answer.type.equals(entries.get(0).type) && !withNames;
      String prefix = (withNames ? answer.name + " " : "") + (plain ? "" : answer.type + " ");
      line.add(prefix + Scan.shorten(answer.data, 60));
    }
    int more = answers.size() - SUMMARIZED;
    return line + (more > 0 ? " and " + more + " more" : "");
  }

  private List<Entry> section(int section) {
    return entries.stream().filter(entry -> entry.section == section).toList();
  }

  private void describe(boolean response, FieldVisitor out) {
    for (int section = 0; section < DnsReader.SECTIONS; section++) {
      if (!out.wants(SECTIONS.get(section))) {
        continue;
      }
      List<Entry> listed = section(section);
      if (!listed.isEmpty() || (response && section == DnsReader.ANSWER)) {
        out.beginList(SECTIONS.get(section));
        listed.forEach(entry -> describe(entry, out));
        out.endList();
      }
    }
  }

  private static void describe(Entry entry, FieldVisitor out) {
    out.beginObject(Field.ITEM);
    out.text(OWNER, entry.name);
    out.text(TYPE, entry.type);
    if (!entry.dclass.isEmpty()) {
      out.text(CLASS, entry.dclass);
    }
    if (entry.section != DnsReader.QUESTION) {
      out.number(TTL, entry.ttl);
      out.text(DATA, entry.data);
    }
    out.endObject();
  }

  private List<String> lines(String first) {
    List<String> lines = new ArrayList<>(List.of(first.strip()));
    for (Entry entry : entries) {
      boolean timed = entry.section != DnsReader.QUESTION && !entry.dclass.isEmpty();
      String owner = TITLES.get(entry.section) + "  " + entry.name;
      String kind = (timed ? entry.ttl + " " : "") + entry.dclass + " " + entry.type;
      lines.add((owner + " " + kind.strip() + " " + entry.data).strip());
    }
    return lines;
  }
}
