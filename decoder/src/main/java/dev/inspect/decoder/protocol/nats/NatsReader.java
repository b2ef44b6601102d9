package dev.inspect.decoder.protocol.nats;

import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.message.RawStream;
import dev.inspect.decoder.message.parse.Body;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.Headers;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.MessageFields;
import dev.inspect.decoder.message.parse.Operations;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Request;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.Secrets;
import dev.inspect.decoder.record.Field;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads one direction of NATS: lines, and the headers and payloads that some announce. */
final class NatsReader extends Parser {
  /** How a stream of S2 or Snappy starts. Servers may agree on that after their greetings. */
  private static final String S2_HEADER = "?\6\0\0";

  private static final Pattern CREDENTIAL =
      Pattern.compile("(\"(?i:pass|auth_token|jwt|sig)\"\\s*+:\\s*+\")(?:[^\"\\\\]++|\\\\.)*+");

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
      return field == Nats.SUBJECT;
    }
  }

  private final NatsLink link;
  private final Body body;
  private @Nullable Publication publication;
  private @Nullable Headers headers;
  private String status = "";

  NatsReader(Channel channel, NatsLink link) {
    super(channel);
    this.link = link;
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
    Match compressed = Match.prefix(S2_HEADER, data, at, end);
    if (compressed == Match.YES) {
      channel.emit(
          new Message(
              Nats.NAME, "compressed", "the rest is compressed with S2, and shown as data"));
      channel.handOver(RawStream.PROTOCOL.open(channel.account()));
    }
    int feed = compressed == Match.NO ? lineFeed(data, at, end) : -1;
    if (feed >= 0 && Scan.skipSpace(data, at, feed) < feed) {
      line(data, Scan.skipSpace(data, at, feed), Scan.trimEnd(data, at, feed));
    }
    return feed < 0 ? at : feed + 1;
  }

  private void line(byte[] data, int at, int end) throws Malformed {
    String line = Scan.string(data, at, end);
    List<String> words = Nats.words(line);
    String kind = words.isEmpty() ? "" : words.get(0).toLowerCase(Locale.ROOT);
    switch (kind) {
      case "pub", "hpub", "msg", "hmsg", "rmsg", "lmsg" -> {
        link.saw(kind);
        publication = Publication.of(words, link.kind);
        if (publication == null) {
          throw new Malformed(Nats.NAME, "wrong arguments for " + words.get(0));
        }
        channel.account().charge(publication.cost());
        body.expect(publication.headerSize() > 0 ? publication.headerSize() : publication.size());
        advance();
      }
      case "info", "connect" ->
          greeting(kind, data, Scan.skipSpace(data, at + kind.length(), end), end);
      case "sub", "unsub" -> {
        boolean sub = kind.equals("sub") && words.size() > 2;
        channel.emit(
            new Message(Nats.NAME, kind, line)
                .with(Nats.SUBJECT, sub ? words.get(1) : "")
                .with(Nats.QUEUE, sub && words.size() > 3 ? words.get(2) : "")
                .with(Nats.SID, words.size() < 2 ? "" : words.get(sub ? words.size() - 1 : 1)));
      }
      case "rs+", "rs-", "ls+", "ls-", "a+", "a-" -> {
        link.saw(kind);
        channel.emit(new Message(Nats.NAME, kind.endsWith("+") ? "interest" : "no_interest", line));
      }
      case "ping" -> {
        Request ping = Request.patient(channel.time(), "PING");
        link.requests.put(channel.fromClient(), ping);
        channel.emit(new Message(Nats.NAME, kind, line).asks(ping));
      }
      case "pong" ->
          channel.emit(
              new Message(Nats.NAME, kind, line)
                  .answers(link.requests.take(!channel.fromClient())));
      case "+ok" -> channel.emit(new Message(Nats.NAME, "ok", line));
      case "-err" -> {
        String reason = line.substring("-err".length()).replace('\'', ' ').strip();
        channel.emit(
            new Message(Nats.NAME, "err", line).with(MessageFields.ERROR, reason).failed(true));
      }
      default -> throw new Malformed(Nats.NAME, "not a NATS operation");
    }
  }

  private void greeting(String kind, byte[] data, int at, int end) {
    String title = kind.toUpperCase(Locale.ROOT);
    String json = Scan.string(data, at, end);
    link.greeted(kind.equals("connect"), json);
    String masked = CREDENTIAL.matcher(json).replaceAll("$1" + Secrets.MASK);
    Message message = new Message(Nats.NAME, kind, title).payload(Payload.of(data, at, end));
    if (!masked.equals(json)) {
      message.secret(title, () -> masked);
    }
    channel.emit(message);
  }

  private void advance() {
    Publication current = requireNonNull(publication);
    if (body.awaited() == 0 && current.headerSize() > 0 && headers == null) {
      readHeaders(body.take());
      body.expect(current.size());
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
    Request request = link.requests.take(!channel.fromClient() + sent.subject());

    Request own = null;
    if (link.awaitsReply(sent)) {
      own = new Publish(channel.time(), sent.subject());
      link.requests.put(channel.fromClient() + sent.reply(), own);
    }
    String summary =
        (sent.kind().toUpperCase(Locale.ROOT) + " " + sent.subject())
            + (status.isEmpty() ? "" : " " + status)
            + (sent.reply().isEmpty() ? "" : ", reply to " + sent.reply());
    Message message =
        new Message(Nats.NAME, sent.kind(), summary)
            .with(Nats.SUBJECT, sent.subject())
            .with(Nats.ACCOUNT, sent.account())
            .with(Nats.SID, sent.sid())
            .with(Nats.REPLY_TO, sent.reply())
            .with(Nats.REQUEST_SUBJECT, request == null ? "" : request.label())
            .about(request == null ? "" : request.label())
            .payload(body.take())
            .cut(why);
    if (request != null) {
      message.answers(request);
    } else if (own != null) {
      message.asks(own).gist(sent.kind().toUpperCase(Locale.ROOT) + " " + sent.subject());
    }
    long code = Scan.number(status.split(" ", 2)[0], 10);
    if (code >= 0) {
      message.with(Nats.STATUS, code).failed(code >= 400);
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
      if (publication.headerSize() > 0 && headers == null) {
        readHeaders(body.take());
        body.expect(publication.size());
      }
      emit(publication, why);
    }
  }

  @Override
  public Match resumesAt(byte[] data, int at, int end, After after) {
    return after == After.OTHER ? Match.NO : Nats.startsOperation(data, at, end);
  }
}
