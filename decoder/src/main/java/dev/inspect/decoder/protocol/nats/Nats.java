package dev.inspect.decoder.protocol.nats;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Origin;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.message.parse.StreamProtocol;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.Schema;
import java.util.ArrayList;
import java.util.List;

/**
 * NATS: lines of text, some of which announce a payload. A message with a reply subject is a
 * request, and the next message to that subject in the other direction answers it.
 */
public final class Nats implements StreamProtocol {
  private static final Schema FIELDS = new Schema();
  static final Field SUBJECT = FIELDS.add(Field.text("subject", "The subject."));
  static final Field ACCOUNT =
      FIELDS.add(Field.text("account", "Between servers: the account that the subject is in."));
  static final Field REPLY_TO =
      FIELDS.add(Field.text("reply_to", "The subject that a reply is to have."));
  static final Field SID = FIELDS.add(Field.text("sid", "The subscription's id."));
  static final Field QUEUE = FIELDS.add(Field.text("queue", "The subscription's queue group."));
  static final Field STATUS =
      FIELDS.add(Field.number("status", "The status in a message's headers."));
  static final Field REQUEST_SUBJECT =
      FIELDS.add(Field.text("request_subject", "On a reply: the request's subject."));

  static final String NAME = "nats";

  /** Those of clients, routes, gateways and leaf nodes. */
  private static final List<Integer> PORTS = List.of(4222, 6222, 7222, 7422);

  private static final List<String> PUBLICATIONS =
      List.of("PUB ", "HPUB ", "MSG ", "HMSG ", "RMSG ", "LMSG ");
  private static final List<String> INTERESTS = List.of("RS+ ", "RS- ", "LS+ ", "LS- ");
  private static final List<String> OTHERS =
      List.of("SUB ", "UNSUB ", "PING\r", "PONG\r", "+OK\r", "-ERR '", "A+ ", "A- ");

  /** The longest line that is recognised with no greeting before it. */
  private static final int MAX_RECOGNIZED = 512;

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public Schema fields() {
    return FIELDS;
  }

  @Override
  public List<String> exampleStream() {
    return List.of("CONNECT {}\r\nPUB time _INBOX.1 2\r\nhi\r\n", "MSG _INBOX.1 1 4\r\nnoon\r\n");
  }

  @Override
  public Match recognize(Origin from, byte[] data, int at, int end) {
    Match match =
        Match.prefix("INFO {", data, at, end).or(Match.prefix("CONNECT {", data, at, end));
    if (PORTS.contains(from.sourcePort()) || PORTS.contains(from.destinationPort())) {
      return match.or(startsOperation(data, at, end));
    }
    if (match != Match.NO || from.startSeen()) {
      return match;
    }
    Match interest = operation(INTERESTS, data, at, end);
    match = interest.or(operation(PUBLICATIONS, data, at, end));
    if (match != Match.YES) {
      return match;
    }
    int feed = Scan.indexOf(data, at, Math.min(end, at + MAX_RECOGNIZED), '\n');
    if (feed < 0) {
      return end - at < MAX_RECOGNIZED ? Match.MAYBE : Match.NO;
    }
    return Match.of(
        data[feed - 1] == '\r'
            && (interest == Match.YES
                || Publication.of(words(Scan.string(data, at, feed)), null) != null));
  }

  static Match startsOperation(byte[] data, int at, int end) {
    return operation(PUBLICATIONS, data, at, end)
        .or(operation(INTERESTS, data, at, end))
        .or(operation(OTHERS, data, at, end));
  }

  private static Match operation(List<String> operations, byte[] data, int at, int end) {
    Match match = Match.NO;
    for (String operation : operations) {
      match = match.or(Match.prefix(operation, data, at, end));
    }
    return match;
  }

  static List<String> words(String line) {
    List<String> words = new ArrayList<>(List.of(line.strip().replace('\t', ' ').split(" ", -1)));
    words.removeIf(String::isEmpty);
    return words;
  }

  @Override
  public Session open(Account account) {
    NatsLink link = new NatsLink(account);
    return channel -> new NatsReader(channel, link);
  }
}
