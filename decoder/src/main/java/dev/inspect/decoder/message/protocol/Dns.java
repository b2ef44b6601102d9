package dev.inspect.decoder.message.protocol;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Origin;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Protocol;
import dev.inspect.decoder.message.parse.Requests;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.output.Addresses;
import dev.inspect.decoder.output.Buffer;
import dev.inspect.decoder.output.Fields;
import dev.inspect.decoder.output.Key;
import dev.inspect.decoder.output.Style;
import dev.inspect.decoder.output.Text;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.xbill.DNS.DClass;
import org.xbill.DNS.DNSInput;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Header;
import org.xbill.DNS.Name;
import org.xbill.DNS.Opcode;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Record;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;

/**
 * DNS (RFC 1035) and multicast DNS (RFC 6762). Over TCP each message follows its 16-bit length.
 *
 * <pre>
 * | id 2 | flags 2 | questions 2 | answers 2 | authorities 2 | additionals 2 | records ...
 * </pre>
 */
public final class Dns implements Protocol {
  private static final String NAME = "dns";
  private static final int HEADER = 12;
  private static final int FLAGS = 2;
  private static final int QUESTIONS = 4;
  private static final int ANSWERS = 6;
  private static final int RESPONSE = 0x8000;
  private static final int MAX_LABEL = 63;
  private static final int MAX_NAME = 255;
  private static final int MULTICAST_PORT = 5353;

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public List<Integer> udpPorts() {
    return List.of(53, MULTICAST_PORT);
  }

  /** On other ports than its own, only a plain query for one Internet name gives it away. */
  @Override
  public Match recognize(Origin from, byte[] data, int at, int end) {
    Match query = Match.prefix("??????\0\1\0\0\0\0\0", data, at, end);
    if (udpPorts().contains(from.sourcePort()) || udpPorts().contains(from.destinationPort())) {
      Match response = Match.prefix("??????\0", data, at, end);
      return response == Match.YES ? Match.of(Wire.u16(data, at) >= HEADER) : response;
    }
    if ((data[at] & 0xfe) != 0 || query != Match.YES) {
      return (data[at] & 0xfe) != 0 ? Match.NO : query;
    }
    int stop = at + 2 + Wire.u16(data, at);
    if (stop > end) {
      return Match.MAYBE;
    }
    int type = nameEnd(data, at + 2 + HEADER, stop);
    return Match.of(type >= 0 && (data[at + 4] & 0xfe) == 0 && Wire.u16(data, type + 2) == 1);
  }

  /** Returns where a question's uncompressed name ends, or -1 unless the question is whole. */
  private static int nameEnd(byte[] data, int at, int end) {
    int i = at;
    while (i < end && data[i] > 0 && data[i] <= MAX_LABEL) {
      i += 1 + data[i];
    }
    return i + 5 <= end && data[i] == 0 && i - at < MAX_NAME ? i + 1 : -1;
  }

  /** Reads in place, as it runs for each packet and the packet view must start quickly. */
  @Override
  public boolean summarize(byte[] data, int at, int end, Text out) {
    if (end - at <= HEADER || (Wire.u16(data, at + FLAGS) & 0x7800) != 0) {
      return false;
    }
    int flags = Wire.u16(data, at + FLAGS);
    int answers = Wire.u16(data, at + ANSWERS);
    boolean asks = Wire.u16(data, at + QUESTIONS) > 0;
    int type = nameEnd(data, at + HEADER, end);
    if (type < 0 || (!asks && answers == 0)) {
      return false;
    }
    out.ascii((flags & RESPONSE) == 0 ? "DNS query " : "DNS response ");
    out.ascii(commonType(Wire.u16(data, type))).ascii(data[at + HEADER] == 0 ? " ." : " ");
    for (int i = at + HEADER; data[i] != 0; i += 1 + data[i]) {
      out.ascii(i == at + HEADER ? "" : ".").text(data, i + 1, data[i]);
    }
    if ((flags & RESPONSE) != 0 && (flags & 15) != 0) {
      out.ascii(": ").style(Style.ERROR).ascii(commonCode(flags & 15)).style(Style.PLAIN);
    } else if ((flags & RESPONSE) != 0) {
      out.ascii(": ").number(answers).ascii(answers == 1 ? " answer" : " answers");
    }
    return true;
  }

  private static String commonType(int type) {
    return switch (type) {
      case 1 -> "A";
      case 2 -> "NS";
      case 5 -> "CNAME";
      case 6 -> "SOA";
      case 12 -> "PTR";
      case 15 -> "MX";
      case 16 -> "TXT";
      case 28 -> "AAAA";
      case 33 -> "SRV";
      case 43 -> "DS";
      case 48 -> "DNSKEY";
      case 64 -> "SVCB";
      case 65 -> "HTTPS";
      case 255 -> "ANY";
      case 257 -> "CAA";
      default -> "TYPE" + type;
    };
  }

  private static String commonCode(int code) {
    return switch (code) {
      case 1 -> "FORMERR";
      case 2 -> "SERVFAIL";
      case 3 -> "NXDOMAIN";
      case 4 -> "NOTIMP";
      case 5 -> "REFUSED";
      default -> "RCODE" + code;
    };
  }

  @Override
  public Session open(Account account) {
    Requests<Requests.Request> queries = new Requests<>(account);
    return channel -> new Reader(channel, queries);
  }

  private static final class Reader extends Parser {
    private final Requests<Requests.Request> queries;

    Reader(Channel channel, Requests<Requests.Request> queries) {
      super(channel);
      this.queries = queries;
    }

    @Override
    public int parse(byte[] data, int at, int end) throws Malformed {
      int start = channel.tcp() ? at + 2 : at;
      if (start > end) {
        return at;
      }
      int stop = channel.tcp() ? start + Wire.u16(data, at) : end;
      if (stop > end) {
        return at;
      }
      if (stop - start < HEADER) {
        throw new Malformed(NAME, "too short for a DNS message");
      }
      emit(data, start, stop);
      return stop;
    }

    @Override
    public Match resumesAt(byte[] data, int at, int end, After after) {
      return after == After.SEGMENT ? Match.prefix("??????\0\1", data, at, end) : Match.NO;
    }

    private void emit(byte[] data, int at, int end) {
      boolean multicast =
          channel.sourcePort() == MULTICAST_PORT || channel.destinationPort() == MULTICAST_PORT;
      Contents contents = new Contents(Arrays.copyOfRange(data, at, end), multicast);
      Message message = contents.toMessage().payload(Payload.of(data, at, end));
      int id = Wire.u16(data, at);
      if (message.kind() != null && (Wire.u16(data, at + FLAGS) & RESPONSE) != 0) {
        message.answers(queries.take(id));
      } else if (message.kind() != null && (id != 0 || !multicast) && queries.get(id) == null) {
        // A retry keeps the first time: that is how long the program has waited.
        queries.put(id, new Requests.Request(channel.time(), ""));
      }
      channel.emit(message);
    }
  }

  /**
   * One message's records. They are walked here, and each is decoded by dnsjava, whose own walk
   * gives up a whole message for one bad record or for a tail that the capture cut off.
   */
  private static final class Contents {
    private static final Key ID = Key.of("id");
    private static final Key OWNER = Key.of("name");
    private static final Key QTYPE = Key.of("qtype");
    private static final Key OPCODE = Key.of("opcode");
    private static final Key RCODE = Key.of("rcode");
    private static final Key FLAG_NAMES = Key.of("flags");
    private static final Key CLASS = Key.of("class");
    private static final Key TTL = Key.of("ttl");
    private static final Key DATA = Key.of("data");
    private static final List<Key> SECTIONS =
        List.of(
            Key.of("questions"), Key.of("answers"), Key.of("authorities"), Key.of("additionals"));
    private static final List<String> TITLES =
        List.of("question", "answer", "authority", "additional");
    private static final int SUMMARIZED = 4;
    private static final String ROOT = ".";

    /** Types whose data may hold compressed names (RFC 3597 4, RFC 6762 18.14), and where. */
    private static final Map<Integer, String> NAMES_IN =
        Map.ofEntries(
            Map.entry(Type.NS, "n"),
            Map.entry(Type.CNAME, "n"),
            Map.entry(Type.SOA, "nn"),
            Map.entry(Type.PTR, "n"),
            Map.entry(Type.MX, "..n"),
            Map.entry(Type.RP, "nn"),
            Map.entry(Type.AFSDB, "..n"),
            Map.entry(Type.SRV, "......n"),
            Map.entry(Type.DNAME, "n"),
            Map.entry(Type.RRSIG, ".".repeat(18) + "n"),
            Map.entry(Type.NSEC, "n"));

    private record Entry(
        int section, String name, String type, String dclass, long ttl, String data) {}

    private final byte[] wire;
    private final boolean multicast;
    private final List<Entry> entries = new ArrayList<>();
    private int rcode;

    Contents(byte[] wire, boolean multicast) {
      this.wire = wire;
      this.multicast = multicast;
      rcode = wire[FLAGS + 1] & 15;
    }

    Message toMessage() {
      try {
        Header header = new Header(wire);
        DNSInput in = new DNSInput(wire);
        in.jump(Math.min(HEADER, wire.length - 1));
        try {
          for (int section = Section.QUESTION; section <= Section.ADDITIONAL; section++) {
            for (int i = 0; i < header.getCount(section); i++) {
              entries.add(read(in, section));
            }
          }
        } catch (IOException | IllegalArgumentException e) {
          if (entries.isEmpty()) {
            throw e;
          }
          return toMessage(header).note("the rest is unreadable: " + e.getMessage());
        }
        return toMessage(header);
      } catch (IOException | IllegalArgumentException e) {
        return Message.error(NAME, "not a DNS message: " + e.getMessage());
      }
    }

    private Message toMessage(Header header) {
      boolean response = header.getFlag(Flags.QR);
      String opcode = Opcode.string(header.getOpcode());
      StringJoiner line = new StringJoiner(" ").add(response ? "response" : "query");
      if (header.getOpcode() != Opcode.QUERY) {
        line.add(opcode);
      }
      Entry question = header.getCount(Section.QUESTION) > 0 ? entries.get(0) : null;
      if (question != null) {
        line.add(question.type).add(question.name + (response ? ":" : ""));
      }
      if (response) {
        line.add(outcome(question == null) + (header.getFlag(Flags.TC) ? " (truncated)" : ""));
      }
      String flags = header.printFlags().strip();
      return new Message(NAME, response ? "response" : "query", line.toString())
          .with(ID, Wire.u16(wire, 0))
          .with(
              out -> {
                if (question != null) {
                  out.text(OWNER, question.name.equals(ROOT) ? "" : question.name);
                }
              })
          .with(QTYPE, question == null ? "" : question.type)
          .with(OPCODE, opcode)
          .with(RCODE, response ? Rcode.string(rcode) : "")
          .with(FLAG_NAMES, flags.isEmpty() ? List.of() : List.of(flags.split(" ", -1)))
          .with(out -> describe(response, out))
          .details(() -> lines("id " + Wire.u16(wire, 0) + "  " + flags))
          .failed(response && rcode != Rcode.NOERROR)
          .shown(Message.Shown.NEVER);
    }

    private Entry read(DNSInput in, int section) throws IOException {
      Name name = new Name(in);
      int type = in.readU16();
      int dclass = in.readU16();
      // In multicast DNS the class's top bit asks for a unicast reply or a cache flush.
      String kind = DClass.string(multicast ? dclass & 0x7fff : dclass);
      if (section == Section.QUESTION) {
        return new Entry(section, readable(name), Type.string(type), kind, 0, "");
      }
      long ttl = in.readU32();
      int length = in.readU16();
      int start = in.current();
      in.readByteArray(length);
      if (type == Type.OPT) {
        rcode |= (int) (ttl >>> 24) << 4;
        String data = "udp " + dclass + ((ttl & 0x8000) != 0 ? " do" : "");
        return new Entry(section, ROOT, "OPT", "", 0, data);
      }
      String data = data(type, start, start + length);
      return new Entry(section, readable(name), Type.string(type), kind, ttl, data);
    }

    /** dnsjava escapes as zone files do, but mDNS names are UTF-8 and often hold spaces. */
    private static String readable(Name name) {
      byte[] labels = name.toWire();
      StringJoiner text = new StringJoiner(".").setEmptyValue(ROOT);
      for (int i = 0; labels[i] != 0; i += 1 + labels[i]) {
        text.add(Scan.string(labels, i + 1, i + 1 + labels[i]));
      }
      return text.toString();
    }

    private String data(int type, int at, int end) {
      if (at == end) {
        return "";
      }
      try {
        byte[] data = expand(NAMES_IN.getOrDefault(type, ""), at, end);
        Record record = Record.newRecord(Name.root, type, DClass.IN, 0, data);
        if (record != null && type == Type.AAAA) {
          Buffer address = new Buffer(); // dnsjava does not shorten runs of zeros.
          Addresses.ip(address, data, 0, data.length);
          return address.toString();
        } else if (record != null) {
          if (NAMES_IN.getOrDefault(type, "").equals("n") && type != Type.NSEC) {
            return readable(new Name(data));
          }
          String text = record.rdataToString();
          boolean oneName = NAMES_IN.getOrDefault(type, "").endsWith("n") && text.length() > 1;
          return oneName && text.endsWith(".") && !text.endsWith(" .")
              ? text.substring(0, text.length() - 1)
              : text;
        }
      } catch (IOException | RuntimeException e) {
        // dnsjava's record classes reject bad data with many kinds of exception.
        return unknown(at, end);
      }
      return unknown(at, end);
    }

    /** The form of RFC 3597, for data that cannot be read. */
    private String unknown(int at, int end) {
      return "\\# " + (end - at) + " " + HexFormat.of().formatHex(wire, at, end);
    }

    /** Copies a record's data, with the names that {@code layout} marks written out in full. */
    private byte[] expand(String layout, int at, int end) throws IOException {
      ByteArrayOutputStream out = new ByteArrayOutputStream();
      DNSInput in = new DNSInput(wire);
      in.jump(at);
      for (int i = 0; i < layout.length(); i++) {
        out.write(layout.charAt(i) == 'n' ? new Name(in).toWire() : in.readByteArray(1));
      }
      out.write(in.readByteArray(Math.max(0, end - in.current())));
      return out.toByteArray();
    }

    private String outcome(boolean withNames) {
      List<Entry> answers = section(Section.ANSWER);
      if (rcode != Rcode.NOERROR || answers.isEmpty()) {
        return rcode == Rcode.NOERROR ? "NOERROR, no answer" : Rcode.string(rcode);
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

    private void describe(boolean response, Fields out) {
      for (int section = Section.QUESTION; section <= Section.ADDITIONAL; section++) {
        List<Entry> listed = section(section);
        if (listed.isEmpty() && !(response && section == Section.ANSWER)) {
          continue;
        }
        out.beginList(SECTIONS.get(section));
        for (Entry entry : listed) {
          out.beginObject(Key.ITEM);
          out.text(OWNER, entry.name);
          out.text(Key.TYPE, entry.type);
          if (!entry.dclass.isEmpty()) {
            out.text(CLASS, entry.dclass);
          }
          if (section != Section.QUESTION) {
            out.number(TTL, entry.ttl);
            out.text(DATA, entry.data);
          }
          out.endObject();
        }
        out.endList();
      }
    }

    private List<String> lines(String first) {
      List<String> lines = new ArrayList<>(List.of(first.strip()));
      for (Entry entry : entries) {
        boolean timed = entry.section != Section.QUESTION && !entry.dclass.isEmpty();
        String owner = TITLES.get(entry.section) + "  " + entry.name;
        String kind = (timed ? entry.ttl + " " : "") + entry.dclass + " " + entry.type;
        lines.add((owner + " " + kind.strip() + " " + entry.data).strip());
      }
      return lines;
    }
  }
}
