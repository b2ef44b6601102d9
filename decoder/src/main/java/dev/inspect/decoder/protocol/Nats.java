package dev.inspect.decoder.protocol;

import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Body;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.Headers;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.MessageFields;
import dev.inspect.decoder.message.parse.Operations;
import dev.inspect.decoder.message.parse.Origin;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Request;
import dev.inspect.decoder.message.parse.Requests;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.Secrets;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.message.parse.StreamProtocol;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.Schema;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The NATS client protocol: lines of text, four of which announce a payload. A message with a reply
 * subject is a request, and the next message to that subject in the other direction answers it.
 *
 * <pre>
 * PUB subject [reply] size          HPUB subject [reply] header-size total-size
 * MSG subject sid [reply] size      HMSG subject sid [reply] header-size total-size
 * </pre>
 */
public final class Nats implements StreamProtocol {
  private static final Schema FIELDS = new Schema();
  private static final Field SUBJECT = FIELDS.add(Field.text("subject", "The subject."));
  private static final Field REPLY_TO =
      FIELDS.add(Field.text("reply_to", "The subject that a reply is to have."));
  private static final Field SID = FIELDS.add(Field.text("sid", "The subscription's id."));
  private static final Field QUEUE =
      FIELDS.add(Field.text("queue", "The subscription's queue group."));
  private static final Field STATUS =
      FIELDS.add(Field.number("status", "The status in a message's headers."));
  private static final Field REQUEST_SUBJECT =
      FIELDS.add(Field.text("request_subject", "On a reply: the request's subject."));

  private static final String NAME = "nats";
  private static final int PORT = 4222;
  private static final List<String> OPERATIONS =
      List.of(
          "PUB ", "HPUB ", "MSG ", "HMSG ", "SUB ", "UNSUB ", "PING\r", "PONG\r", "+OK\r",
          "-ERR '");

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
    if (from.sourcePort() == PORT || from.destinationPort() == PORT) {
      return match.or(operation(OPERATIONS, data, at, end));
    }
    if (match != Match.NO || from.startSeen()) {
      return match;
    }
    match = operation(OPERATIONS.subList(0, 4), data, at, end);
    if (match != Match.YES) {
      return match;
    }
    int feed = Scan.indexOf(data, at, Math.min(end, at + MAX_RECOGNIZED), '\n');
    if (feed < 0) {
      return end - at < MAX_RECOGNIZED ? Match.MAYBE : Match.NO;
    }
    return Match.of(
        data[feed - 1] == '\r' && Publication.of(words(Scan.string(data, at, feed))) != null);
  }

  private static Match operation(List<String> operations, byte[] data, int at, int end) {
    Match match = Match.NO;
    for (String operation : operations) {
      match = match.or(Match.prefix(operation, data, at, end));
    }
    return match;
  }

  private static List<String> words(String line) {
    List<String> words = new ArrayList<>(List.of(line.strip().replace('\t', ' ').split(" ", -1)));
    words.removeIf(String::isEmpty);
    return words;
  }

  @Override
  public Session open(Account account) {
    Requests<Request> requests = new Requests<>(account);
    return channel -> new Reader(channel, requests);
  }

  /** A message that names a subject for its reply. */
  private static final class Publish extends Request {
    Publish(long time, String subject) {
      super(time, subject);
    }

    @Override
    public String operation() {
      return Operations.withoutIds(label(), '.');
    }

    @Override
    public boolean identifiedBy(Field field) {
      return field == SUBJECT;
    }
  }

  /** The line that announces a payload. */
  private record Publication(
      String kind, String subject, String sid, String reply, long headerSize, long size) {
    static @Nullable Publication of(List<String> words) {
      String kind = words.get(0).toLowerCase(Locale.ROOT);
      int first = kind.endsWith("msg") ? 3 : 2;
      int sizes = words.size() - (kind.startsWith("h") ? 2 : 1);
      if (sizes != first && sizes != first + 1) {
        return null;
      }
      long size = Scan.number(words.get(words.size() - 1), 10);
      long headerSize = kind.startsWith("h") ? Scan.number(words.get(sizes), 10) : 0;
      String sid = first == 3 ? words.get(2) : "";
      String reply = sizes > first ? words.get(first) : "";
      return headerSize < 0 || size < headerSize
          ? null
          : new Publication(kind, words.get(1), sid, reply, headerSize, size - headerSize);
    }

    int cost() {
      return 2 * (subject.length() + sid.length() + reply.length());
    }
  }

  private static final class Reader extends Parser {
    private static final Pattern CREDENTIAL =
        Pattern.compile("(\"(?i:pass|auth_token|jwt|sig)\"\\s*+:\\s*+\")(?:[^\"\\\\]++|\\\\.)*+");

    private final Requests<Request> requests;
    private final Body body;
    private @Nullable Publication publication;
    private @Nullable Headers headers;
    private String status = "";

    Reader(Channel channel, Requests<Request> requests) {
      super(channel);
      this.requests = requests;
      body = new Body(channel.account());
    }

    @Override
    public int parse(byte[] data, int at, int end) throws Malformed {
      if (publication != null) {
        int stop = body.read(data, at, end);
        advance();
        return stop;
      }
      if (data[at] == 0x16) {
        // TLS starts after the server's INFO.
        channel.handOver(channel.recognition());
        return at;
      }
      int feed = lineFeed(data, at, end);
      if (feed >= 0 && Scan.skipSpace(data, at, feed) < feed) {
        line(data, Scan.skipSpace(data, at, feed), Scan.trimEnd(data, at, feed));
      }
      return feed < 0 ? at : feed + 1;
    }

    private void line(byte[] data, int at, int end) throws Malformed {
      String line = Scan.string(data, at, end);
      List<String> words = words(line);
      String kind = words.isEmpty() ? "" : words.get(0).toLowerCase(Locale.ROOT);
      switch (kind) {
        case "pub", "hpub", "msg", "hmsg" -> {
          publication = Publication.of(words);
          if (publication == null) {
            throw new Malformed(NAME, "wrong arguments for " + words.get(0));
          }
          channel.account().charge(publication.cost());
          body.expect(publication.headerSize > 0 ? publication.headerSize : publication.size);
          advance();
        }
        case "info", "connect" ->
            greeting(kind, data, Scan.skipSpace(data, at + kind.length(), end), end);
        case "sub", "unsub" -> {
          boolean sub = kind.equals("sub") && words.size() > 2;
          channel.emit(
              new Message(NAME, kind, line)
                  .with(SUBJECT, sub ? words.get(1) : "")
                  .with(QUEUE, sub && words.size() > 3 ? words.get(2) : "")
                  .with(SID, words.size() < 2 ? "" : words.get(sub ? words.size() - 1 : 1)));
        }
        case "ping" -> {
          Request ping = Request.patient(channel.time(), "PING");
          requests.put(channel.fromClient(), ping);
          channel.emit(new Message(NAME, kind, line).asks(ping));
        }
        case "pong" ->
            channel.emit(
                new Message(NAME, kind, line).answers(requests.take(!channel.fromClient())));
        case "+ok" -> channel.emit(new Message(NAME, "ok", line));
        case "-err" -> {
          String reason = line.substring("-err".length()).replace('\'', ' ').strip();
          channel.emit(
              new Message(NAME, "err", line).with(MessageFields.ERROR, reason).failed(true));
        }
        default -> throw new Malformed(NAME, "not a NATS operation");
      }
    }

    private void greeting(String kind, byte[] data, int at, int end) {
      String title = kind.toUpperCase(Locale.ROOT);
      String json = Scan.string(data, at, end);
      String masked = CREDENTIAL.matcher(json).replaceAll("$1" + Secrets.MASK);
      Message message = new Message(NAME, kind, title).payload(Payload.of(data, at, end));
      if (!masked.equals(json)) {
        message.secret(title, () -> masked);
      }
      channel.emit(message);
    }

    private void advance() {
      Publication current = requireNonNull(publication);
      if (body.awaited() == 0 && current.headerSize > 0 && headers == null) {
        readHeaders(body.take());
        body.expect(current.size);
      }
      if (body.awaited() == 0) {
        emit(current, null);
      }
    }

    /** Reads "NATS/1.0", perhaps a status, and then lines as in HTTP. */
    private void readHeaders(Payload block) {
      headers = new Headers(channel.account());
      byte[] data = block.data();
      int at = block.at();
      for (int feed; (feed = Scan.indexOf(data, at, block.end(), '\n')) >= 0; at = feed + 1) {
        int end = Scan.trimEnd(data, at, feed);
        if (at == block.at()) {
          status = Scan.shorten(Scan.string(data, Math.min(at + 9, end), end), 128);
        } else if (end > at) {
          headers.addLine(data, at, end);
        }
      }
    }

    private void emit(Publication sent, @Nullable Cutoff why) {
      Request request = requests.take(!channel.fromClient() + sent.subject);
      // JetStream's reply subjects are for acknowledgements, which many consumers never send.
      Request own = null;
      if (!sent.reply.isEmpty() && !sent.reply.startsWith("$JS.ACK.")) {
        own = new Publish(channel.time(), sent.subject);
        requests.put(channel.fromClient() + sent.reply, own);
      }
      String summary =
          (sent.kind.toUpperCase(Locale.ROOT) + " " + sent.subject)
              + (status.isEmpty() ? "" : " " + status)
              + (sent.reply.isEmpty() ? "" : ", reply to " + sent.reply);
      Message message =
          new Message(NAME, sent.kind, summary)
              .with(SUBJECT, sent.subject)
              .with(SID, sent.sid)
              .with(REPLY_TO, sent.reply)
              .with(REQUEST_SUBJECT, request == null ? "" : request.label())
              .about(request == null ? "" : request.label())
              .payload(body.take())
              .cut(why);
      if (request != null) {
        message.answers(request);
      } else if (own != null) {
        message.asks(own).gist(sent.kind.toUpperCase(Locale.ROOT) + " " + sent.subject);
      }
      long code = Scan.number(status.split(" ", 2)[0], 10);
      if (code >= 0) {
        message.with(STATUS, code).failed(code >= 400);
      }
      if (headers != null) {
        message.headers(headers);
        headers.release();
      }
      channel.emit(message);
      channel.account().charge(-sent.cost());
      publication = null;
      headers = null;
      status = "";
    }

    @Override
    public boolean skip(long missing) {
      if (!body.skip(missing)) {
        return false;
      }
      advance();
      return true;
    }

    @Override
    public void abandon(Cutoff why) {
      if (publication != null) {
        if (publication.headerSize > 0 && headers == null) {
          readHeaders(body.take());
          body.expect(publication.size);
        }
        emit(publication, why);
      }
    }

    @Override
    public Match resumesAt(byte[] data, int at, int end, After after) {
      return after == After.OTHER ? Match.NO : operation(OPERATIONS, data, at, end);
    }
  }
}
