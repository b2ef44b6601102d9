package dev.inspect.decoder.protocol.syslog;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.DatagramProtocol;
import dev.inspect.decoder.message.parse.DatagramSession;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Origin;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.message.parse.StreamProtocol;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.record.Synopsis;
import java.util.List;

/** Syslog. A priority and a timestamp give it away; on its own ports the priority is enough. */
public final class Syslog implements DatagramProtocol, StreamProtocol {
  static final String NAME = "syslog";
  static final int MAX_COUNT_DIGITS = 7;

  private static final int MAX_PRIORITY = 191;
  private static final List<Integer> PORTS = List.of(514, 601);
  private static final List<String> STAMPS =
      List.of("1 ####-##-##T", "1 - ", "??? ?# ##:##:##", "??? # ##:##:##", "####-##-##T##:");

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public Schema fields() {
    return SyslogEntry.FIELDS;
  }

  @Override
  public List<Integer> usualPorts() {
    return PORTS;
  }

  @Override
  public List<String> exampleDatagrams() {
    return List.of(
        "<13>1 2030-01-31T14:00:00Z web1 shop 42 - [a b=\"c\"] sold",
        "<27>Jan 31 14:00:00 web1 shop[42]: disk full");
  }

  @Override
  public List<String> exampleStream() {
    List<String> entries = exampleDatagrams();
    return List.of(entries.get(0).length() + " " + entries.get(0) + entries.get(1) + "\n");
  }

  @Override
  public boolean mayStartWith(int first) {
    return first == '<';
  }

  @Override
  public boolean plausible(byte[] data, int at, int end) {
    return starts(data, at, end, false) == Match.YES;
  }

  @Override
  public boolean probe(byte[] data, int at, int end) {
    return starts(data, at, end, true) == Match.YES;
  }

  /** Matches a priority, and if it must be {@code stamped} the start of a timestamp. */
  static Match starts(byte[] data, int at, int end, boolean stamped) {
    if (at < end && data[at] != '<') {
      return Match.NO;
    }
    int close = at + 1;
    int priority = 0;
    for (; close < end && close < at + 4 && Scan.isDigit(data[close]); close++) {
      priority = 10 * priority + data[close] - '0';
    }
    if (close >= end) {
      return Match.MAYBE;
    } else if (close == at + 1 || data[close] != '>' || priority > MAX_PRIORITY) {
      return Match.NO;
    }
    Match match = Match.of(!stamped);
    for (String stamp : STAMPS) {
      match = match.or(Match.prefix(stamp, data, close + 1, end));
    }
    return match;
  }

  /** As {@link #starts}, after any count of octets. */
  static Match startsFrame(byte[] data, int at, int end, boolean stamped) {
    int space = at;
    while (space < end && space < at + MAX_COUNT_DIGITS && Scan.isDigit(data[space])) {
      space++;
    }
    if (space == at) {
      return starts(data, at, end, stamped);
    }
    return data[at] == '0'
        ? Match.NO
        : space == end
            ? Match.MAYBE
            : data[space] == ' ' ? starts(data, space + 1, end, stamped) : Match.NO;
  }

  @Override
  public Match recognize(Origin from, byte[] data, int at, int end) {
    return startsFrame(data, at, end, !PORTS.contains(from.destinationPort()));
  }

  @Override
  public Session open(Account account) {
    return SyslogReader::new;
  }

  @Override
  public DatagramSession openDatagrams(Account account) {
    if (account.budget().headsOnly()) {
      return DatagramSession.UNREAD;
    }
    return onlyPlausible((channel, datagram) -> channel.emit(new SyslogEntry(datagram).message()));
  }

  @Override
  public boolean summarize(byte[] data, int at, int end, Synopsis out) {
    return plausible(data, at, end)
        && new SyslogEntry(Payload.of(data, at, end)).summary().show("syslog", false, out);
  }
}
