package dev.inspect.decoder.protocol.http;

import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.Headers;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Requests;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.Session;
import org.jspecify.annotations.Nullable;

/** Reads one direction of HTTP/1: lines, and the framing of bodies (RFC 9112, section 6.3). */
final class Http1Reader extends Parser {
  private static final int MAX_LINE = 64 << 10;

  /** What both directions know. */
  static final class Connection {
    final Requests<Exchange> requests;

    /** What the client asked to change to. It may start before the answer, or with none seen. */
    @Nullable Session offered;

    @Nullable Session agreed;

    Connection(Account account) {
      requests = new Requests<>(account);
    }
  }

  private enum State {
    START,
    HEADERS,
    /**
     * After a head whose body may never come: a response that may answer a HEAD which was not seen,
     * or a request that waits for leave to continue.
     */
    BODY_OR_START,
    COUNTED,
    CHUNK_SIZE,
    CHUNK,
    CHUNK_END,
    TRAILERS,
    UNTIL_CLOSE
  }

  private final Connection connection;
  private final @Nullable Http1Skimmer skimmer;
  private State state = State.START;
  private @Nullable Head head;
  private @Nullable Entity entity;
  private @Nullable Headers trailers;
  private @Nullable String oddity;
  private long left;
  private boolean inLongLine;
  private boolean lostMessages;

  Http1Reader(Channel channel, Connection connection) {
    super(channel);
    this.connection = connection;
    skimmer =
        channel.account().budget().headsOnly()
            ? new Http1Skimmer(channel, connection.requests)
            : null;
  }

  @Override
  public int parse(byte[] data, int at, int end) throws Malformed {
    return switch (state) {
      case START ->
          skimmer != null && skimmer.inBody() ? skimmer.body(at, end) : start(data, at, end);
      case HEADERS, TRAILERS -> field(data, at, end);
      case BODY_OR_START -> bodyOrStart(data, at, end);
      case COUNTED, CHUNK -> {
        int count = (int) Math.min(left, end - at);
        requireNonNull(entity).data(data, at, at + count);
        passed(count);
        yield at + count;
      }
      case CHUNK_SIZE -> chunkSize(data, at, end);
      case CHUNK_END -> {
        if (data[at] != '\r' && data[at] != '\n') {
          throw new Malformed(Http1.NAME, "a chunk is longer than its size says");
        }
        state = data[at] == '\n' ? State.CHUNK_SIZE : state;
        yield at + 1;
      }
      case UNTIL_CLOSE -> {
        requireNonNull(entity).data(data, at, end);
        entity.segmentEnd();
        yield end;
      }
    };
  }

  private int start(byte[] data, int at, int end) throws Malformed {
    Session next = connection.agreed;
    if (next == null && connection.offered != null) {
      Match http = Http1.startLine(data, at, end);
      if (http == Match.MAYBE) {
        return at;
      }
      next = http == Match.NO && data[at] != '\r' && data[at] != '\n' ? connection.offered : null;
    }
    if (next != null) {
      channel.handOver(next);
      return at;
    } else if (data[at] == '\r' || data[at] == '\n') {
      return at + 1;
    }
    boolean letter = (data[at] | 0x20) >= 'a' && (data[at] | 0x20) <= 'z';
    int feed = letter ? lineFeed(data, at, end) : at;
    if (feed < 0) {
      return at;
    }
    int skimmed =
        skimmer != null && letter && !lostMessages && connection.offered == null
            ? skimmer.head(data, at, feed, end)
            : at;
    if (skimmed > at) {
      return skimmed;
    } else if (!letter || !firstLine(data, at, Scan.trimEnd(data, at, feed))) {
      throw new Malformed(Http1.NAME, "not the start of a request or a response");
    }
    return feed + 1;
  }

  private boolean firstLine(byte[] data, int at, int end) {
    head =
        Http1.statusLine(data, at, end) == Match.YES
            ? statusLine(data, at, end)
            : requestLine(data, at, end);
    if (head == null) {
      return false;
    }
    channel.account().charge(head.cost());
    lostMessages = false;
    state = State.HEADERS;
    return true;
  }

  private Head statusLine(byte[] data, int at, int end) {
    int code = Scan.indexOf(data, at, end, ' ') + 1;
    int status = 100 * (data[code] - '0') + 10 * (data[code + 1] - '0') + (data[code + 2] - '0');
    if (lostMessages) {
      connection.requests.realign();
    }
    boolean interim = status / 100 == 1 && status != Head.SWITCHING_PROTOCOLS;
    Exchange request = interim ? connection.requests.peek() : connection.requests.next();
    if (request != null) {
      request.replyAt(channel.time());
    }
    String reason = Scan.shorten(Scan.string(data, Scan.skipSpace(data, code + 3, end), end), 256);
    return new Head(
        version(data, at, code - 1),
        Head.NO_STREAM,
        status,
        reason,
        new Headers(channel.account()),
        request);
  }

  private @Nullable Head requestLine(byte[] data, int at, int end) {
    int first = Scan.indexOf(data, at, end, ' ');
    int last = end - " HTTP/1.1".length();
    if (first < 0 || last <= first || Match.prefix(" HTTP/1.", data, last, end) != Match.YES) {
      return null;
    }
    int target = Scan.skipSpace(data, first, last);
    Exchange request =
        new Exchange(
            channel.time(),
            Scan.string(data, at, first),
            Scan.string(data, target, Scan.trimEnd(data, target, last)));
    connection.requests.add(request);
    return new Head(
        version(data, last + 1, end),
        Head.NO_STREAM,
        Head.REQUEST,
        "",
        new Headers(channel.account()),
        request);
  }

  /** Takes a version that is ICY, or else starts with HTTP/1. */
  private static String version(byte[] data, int at, int end) {
    return data[end - 1] == '1' ? "HTTP/1.1" : Scan.string(data, at, end);
  }

  private int field(byte[] data, int at, int end) {
    Headers fields =
        state == State.HEADERS ? requireNonNull(head).headers() : requireNonNull(trailers);
    int feed = lineFeed(data, at, end);
    if (inLongLine || (feed < 0 ? end : feed) - at > MAX_LINE) {
      if (!inLongLine) {
        fields.drop();
      }
      inLongLine = feed < 0;
      forgetUnread();
      return feed < 0 ? end : feed + 1;
    } else if (feed < 0) {
      return at;
    }
    if (feed > at + 1 || (feed > at && data[at] != '\r')) {
      if (skimmer == null || Http1Skimmer.mayFrame(data, at, feed)) {
        fields.addLine(data, at, feed);
      }
    } else if (state == State.TRAILERS) {
      finish(null);
    } else {
      endHead(requireNonNull(head));
    }
    return feed + 1;
  }

  private void endHead(Head ended) {
    int status = ended.status();
    boolean tunnels =
        ended.exchange() == null
            ? ended.reason().equalsIgnoreCase("connection established")
            : ended.answersMethod("CONNECT");
    if (ended.isRequest()) {
      connection.offered = tunnels ? channel.recognition() : upgrade(ended);
    } else if (status == Head.SWITCHING_PROTOCOLS || (tunnels && status / 100 == 2)) {
      // A client that went ahead is in the offered session already.
      Session next = tunnels ? connection.offered : upgrade(ended);
      connection.agreed = next == null ? channel.recognition() : next;
      finish(null);
      return;
    } else if (status >= 200) {
      connection.offered = null;
    }
    if (!ended.isRequest()
        && (status < 200 || status == 204 || status == 304 || ended.answersMethod("HEAD"))) {
      finish(null);
    } else if (mayOmitBody(ended)) {
      state = State.BODY_OR_START;
    } else {
      startBody(ended);
    }
  }

  private static boolean mayOmitBody(Head ended) {
    boolean conditional =
        ended.isRequest() ? !ended.headers().get("expect").isEmpty() : ended.exchange() == null;
    return conditional && contentLength(ended.headers().get("content-length")) > 0;
  }

  private @Nullable Session upgrade(Head asking) {
    String protocol = asking.headers().lower("upgrade");
    if (protocol.equals("websocket")) {
      return WebSocket.upgrade(
          channel.account(),
          asking.isRequest() ? "" : asking.headers().lower("sec-websocket-extensions"));
    } else if (protocol.equals("h2c")) {
      return Http2.upgrade(channel.account(), asking.isRequest() ? null : asking.exchange());
    }
    return protocol.isEmpty() ? null : channel.recognition();
  }

  private int bodyOrStart(byte[] data, int at, int end) throws Malformed {
    Match next = Match.prefix("HTTP/1.# ###", data, at, end);
    if (requireNonNull(head).isRequest()) {
      boolean refused = connection.requests.peek() == null;
      next = refused ? Http1.usualStartLine(data, at, end) : Match.NO;
    }
    if (next == Match.MAYBE) {
      return at;
    } else if (next == Match.YES) {
      finish(null);
    } else {
      startBody(requireNonNull(head));
    }
    return parse(data, at, end);
  }

  private void startBody(Head ended) {
    String stated = ended.headers().get("content-length");
    String coding = ended.headers().lower("transfer-encoding");
    long length = contentLength(stated);
    if (coding.endsWith("chunked")) {
      oddity = stated.isEmpty() ? null : "both Content-Length and chunks";
      state = State.CHUNK_SIZE;
      length = -1;
    } else if (length > 0) {
      state = State.COUNTED;
      left = length;
    } else {
      oddity = length < 0 && !stated.isEmpty() ? "invalid Content-Length" : null;
      if (length == 0 || ended.isRequest()) {
        finish(null);
        return;
      }
      state = State.UNTIL_CLOSE;
    }
    entity = new Entity(channel, ended).expect(length);
  }

  /** A length may be repeated if it is the same each time. */
  private static long contentLength(String stated) {
    if (stated.indexOf(',') < 0) {
      return Scan.number(stated, 10);
    }
    String[] values = stated.split(",", -1);
    for (String value : values) {
      if (!value.strip().equals(values[0])) {
        return -1;
      }
    }
    return Scan.number(values[0], 10);
  }

  private int chunkSize(byte[] data, int at, int end) throws Malformed {
    int feed = Character.digit(data[at], 16) < 0 ? at : lineFeed(data, at, end);
    if (feed < 0) {
      return at;
    }
    int extension = Scan.indexOf(data, at, feed, ';');
    left =
        Scan.number(
            Scan.string(data, at, Scan.trimEnd(data, at, extension < 0 ? feed : extension)), 16);
    if (left < 0) {
      throw new Malformed(Http1.NAME, "not a chunk's size");
    }
    trailers = left == 0 ? new Headers(channel.account()) : null;
    state = left == 0 ? State.TRAILERS : State.CHUNK;
    return feed + 1;
  }

  private void passed(long count) {
    left -= count;
    if (left == 0 && state == State.COUNTED) {
      finish(null);
    } else if (left == 0) {
      requireNonNull(entity).pieceEnd();
      state = State.CHUNK_END;
    }
  }

  private void finish(@Nullable Cutoff why) {
    Head ended = requireNonNull(head);
    (entity == null ? new Entity(channel, ended) : entity).finish(trailers, why, oddity);
    channel.account().charge(-ended.cost());
    ended.headers().release();
    if (trailers != null) {
      trailers.release();
    }
    state = State.START;
    head = null;
    entity = null;
    trailers = null;
    oddity = null;
    inLongLine = false;
  }

  @Override
  public boolean skip(long missing) {
    if (skimmer != null && skimmer.inBody()) {
      return skimmer.skip(missing);
    }
    if (state == State.BODY_OR_START) {
      startBody(requireNonNull(head));
    }
    boolean counted = (state == State.COUNTED || state == State.CHUNK) && missing <= left;
    if (counted || state == State.UNTIL_CLOSE) {
      requireNonNull(entity).lose(missing);
      if (counted) {
        passed(missing);
      }
      return true;
    }
    return false;
  }

  @Override
  public void abandon(Cutoff why) {
    if (head != null && head.status() == Head.SWITCHING_PROTOCOLS) {
      connection.agreed = connection.offered;
    }
    if (state != State.START) {
      finish(why);
    } else if (skimmer != null) {
      skimmer.finish(why);
    }
    lostMessages = true;
  }

  @Override
  public Match resumesAt(byte[] data, int at, int end, After after) {
    if (after != After.SEGMENT) {
      return Http1.usualStartLine(data, at, end);
    }
    return connection.agreed != null ? Match.YES : Http1.startLine(data, at, end);
  }

  @Override
  public void wake() {
    if (entity != null) {
      entity.wake();
    }
  }

  @Override
  public void end(byte[] data, int at, int end, boolean closed) {
    if ((state == State.UNTIL_CLOSE && closed) || (state == State.BODY_OR_START && at == end)) {
      finish(null);
    }
    super.end(data, at, end, closed);
  }

  @Override
  public void interrupt(byte[] data, int at, int end, Cutoff why) {
    // Half a header is not shown as data, where a secret in it would not be masked.
    super.interrupt(data, state == State.HEADERS ? end : at, end, why);
  }
}
