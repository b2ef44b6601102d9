package dev.inspect.decoder.protocol.dns;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.DatagramProtocol;
import dev.inspect.decoder.message.parse.DatagramSession;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Origin;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.message.parse.StreamProtocol;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.record.Synopsis;
import java.util.List;

/** DNS (RFC 1035) and multicast DNS (RFC 6762). Over TCP each message follows its 16-bit length. */
public final class Dns implements StreamProtocol, DatagramProtocol {
  static final String NAME = "dns";
  static final int MULTICAST_PORT = 5353;

  private static final String QUESTION = "\1a\4test\0\0\1\0\1";
  private static final String QUERY = "\0\7\1\0\0\1\0\0\0\0\0\0" + QUESTION;
  private static final String RESPONSE =
      "\0\7\201\200\0\1\0\1\0\0\0\0" + QUESTION + "\300\14\0\1\0\1\0\0\0\74\0\4\12\0\0\1";

  /** NetBIOS has the same format, and spells each name in a label of this length. */
  private static final int NETBIOS_LABEL = 32;

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public List<String> aliases() {
    return List.of("mdns");
  }

  @Override
  public Schema fields() {
    return DnsMessage.FIELDS;
  }

  @Override
  public List<Integer> ports() {
    return List.of(53, MULTICAST_PORT);
  }

  @Override
  public boolean mayHave(int offset, int value) {
    return offset == DnsReader.COUNTS ? value == 0 : offset != DnsReader.COUNTS + 1 || value == 1;
  }

  @Override
  public List<String> exampleDatagrams() {
    return List.of(QUERY, RESPONSE);
  }

  @Override
  public List<String> exampleStream() {
    return exampleDatagrams().stream()
        .map(message -> "\0" + (char) message.length() + message)
        .toList();
  }

  /** It takes a recursive query or its response, for one Internet name, and not a byte more. */
  @Override
  public boolean probe(byte[] data, int at, int end) {
    if (end - at <= DnsReader.HEADER || Wire.u16(data, at + DnsReader.COUNTS) != 1) {
      return false;
    }
    try {
      DnsReader in = new DnsReader(data, at, end);
      if (in.opcode() != 0
          || !in.has(DnsReader.RECURSION_DESIRED)
          || !in.next()
          || in.dclass() != 1
          || data[at + DnsReader.HEADER] == NETBIOS_LABEL) {
        return false;
      }
      while (in.next()) {
        in.readData();
      }
      return in.atEnd();
    } catch (Malformed e) {
      return false;
    }
  }

  /** On other ports than its own, only a plain query for one Internet name gives it away. */
  @Override
  public Match recognize(Origin from, byte[] data, int at, int end) {
    Match query = Match.prefix("??????\0\1\0\0\0\0\0", data, at, end);
    if (ports().contains(from.sourcePort()) || ports().contains(from.destinationPort())) {
      Match response = Match.prefix("??????\0", data, at, end);
      return response == Match.YES ? Match.of(Wire.u16(data, at) >= DnsReader.HEADER) : response;
    }
    if ((data[at] & 0xfe) != 0 || query != Match.YES) {
      return (data[at] & 0xfe) != 0 ? Match.NO : query;
    }
    int stop = at + 2 + Wire.u16(data, at);
    if (stop > end) {
      return Match.MAYBE;
    }
    try {
      DnsReader in = new DnsReader(data, at + 2, stop);
      return Match.of((data[at + 4] & 0xfe) == 0 && in.next() && in.dclass() == 1);
    } catch (Malformed e) {
      return Match.NO;
    }
  }

  @Override
  public boolean summarize(byte[] data, int at, int end, Synopsis out) {
    try {
      DnsReader in = new DnsReader(data, at, end);
      if (in.opcode() != 0 || !in.next() || in.section() > DnsReader.ANSWER) {
        return false;
      }
      boolean response = in.has(DnsReader.RESPONSE);
      byte[] name = in.owner();
      out.words(response ? "DNS response " : "DNS query ")
          .words(DnsNames.type(in.type()))
          .words(name[0] == 0 ? " ." : " ");
      for (int i = 0; name[i] != 0; i += 1 + name[i]) {
        out.words(i == 0 ? "" : ".").text(name, i + 1, name[i]);
      }
      int answers = in.count(DnsReader.ANSWER);
      if (response && in.rcode() != 0) {
        out.words(": ")
            .severity(Synopsis.Severity.ERROR)
            .words(DnsNames.rcode(in.rcode()))
            .severity(Synopsis.Severity.NONE);
      } else if (response) {
        out.words(": ").number(answers).words(answers == 1 ? " answer" : " answers");
      }
      return true;
    } catch (Malformed e) {
      return false;
    }
  }

  @Override
  public DatagramSession openDatagrams(Account account) {
    return new DnsSession(account);
  }

  @Override
  public Session open(Account account) {
    DatagramSession messages = openDatagrams(account);
    return channel ->
        new Parser(channel) {
          @Override
          public int parse(byte[] data, int at, int end) throws Malformed {
            if (end - at < 2 || end - at < 2 + Wire.u16(data, at)) {
              return at;
            }
            int stop = at + 2 + Wire.u16(data, at);
            messages.read(channel, Payload.of(data, at + 2, stop));
            return stop;
          }

          @Override
          public Match resumesAt(byte[] data, int at, int end, After after) {
            return after == After.SEGMENT ? Match.prefix("??????\0\1", data, at, end) : Match.NO;
          }
        };
  }
}
