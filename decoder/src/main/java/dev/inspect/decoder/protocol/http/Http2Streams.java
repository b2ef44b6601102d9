package dev.inspect.decoder.protocol.http;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.Headers;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.MessageFields;
import dev.inspect.decoder.message.parse.Requests;
import dev.inspect.decoder.message.parse.Role;
import dev.inspect.decoder.message.parse.Scan;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The messages that one direction of an HTTP/2 connection, or of an HTTP/3 stream, has begun. */
final class Http2Streams {
  private static final int MAX_OPEN = 4096;
  private static final int STREAM_COST = 192;
  private static final Cutoff CROWDED = new Cutoff("too many open streams", false);
  private static final String VERSION = "HTTP/2";
  private static final List<String> ERRORS =
      List.of(
          "NO_ERROR",
          "PROTOCOL_ERROR",
          "INTERNAL_ERROR",
          "FLOW_CONTROL_ERROR",
          "SETTINGS_TIMEOUT",
          "STREAM_CLOSED",
          "FRAME_SIZE_ERROR",
          "REFUSED_STREAM",
          "CANCEL",
          "COMPRESSION_ERROR",
          "CONNECT_ERROR",
          "ENHANCE_YOUR_CALM",
          "INADEQUATE_SECURITY",
          "HTTP_1_1_REQUIRED");

  /** What both directions know. */
  static final class Connection {
    final Requests<Exchange> requests;
    final List<Http2Streams> directions = new ArrayList<>(2);

    /** Whether the flow's client is the one that sends requests. Without a handshake, a guess. */
    boolean asGuessed = true;

    boolean carriesGrpc;

    final String version;

    Connection(Account account) {
      this(account, VERSION);
    }

    Connection(Account account, String version) {
      requests = new Requests<>(account);
      this.version = version;
    }

    /** Ends both directions of a stream, as the sender on {@code channel} asks. */
    void reset(Channel channel, int stream, long code) {
      Exchange request = requests.take(stream);
      for (Http2Streams direction : directions) {
        direction.finish(stream, null, Cutoff.RESET);
      }
      boolean quic = version.equals(Http3.VERSION);
      boolean fails = code != (quic ? Http3.NO_ERROR : 0);
      // After a whole response, NO_ERROR only says that the rest of the request is not needed.
      if (fails || request != null) {
        String name = quic ? Http3.errorName(code) : error(code);
        Head head =
            new Head(version, stream, Head.UNKNOWN, "", new Headers(channel.account()), request);
        Message message = withCode(head.part("reset", "reset " + name), code, name, fails);
        // QUIC's own channel brings the reset, and is not marked as its streams are.
        channel.emit(message.decrypted(quic).belongsTo(request, Role.ABORT));
      }
    }
  }

  private static final class Open {
    final Head head;
    final boolean headSeen;

    /** Null while it takes the first data to tell gRPC from the rest. */
    @Nullable Content content;

    Open(Head head, boolean headSeen) {
      this.head = head;
      this.headSeen = headSeen;
    }
  }

  private final Channel channel;
  private final Connection connection;
  private Map<Integer, Open> open = Map.of();

  Http2Streams(Channel channel, Connection connection) {
    this.channel = channel;
    this.connection = connection;

    if (connection.directions.isEmpty()
        && !channel.startSeen()
        && (channel.sourcePort() == Grpc.PORT) != (channel.destinationPort() == Grpc.PORT)) {
      connection.asGuessed = channel.fromClient() == (channel.destinationPort() == Grpc.PORT);
    }
    connection.directions.add(this);
  }

  private boolean sendsRequests() {
    return connection.asGuessed == channel.fromClient();
  }

  void headers(int stream, Headers headers, boolean ends) {
    String status = headers.get(":status");
    boolean request = !headers.get(":method").isEmpty();
    boolean unknown = headers.has(Hpack.UNKNOWN);
    boolean grpc = Grpc.isAnnounced(headers);
    // A status of 200 is in the static table, so it is never unknown.
    boolean grpcStatus = connection.carriesGrpc && !sendsRequests();
    if (!request
        && status.isEmpty()
        && (open.containsKey(stream) || (ends && (!unknown || grpc || grpcStatus)))) {
      Open ended = open.containsKey(stream) ? open.get(stream) : headless(stream);
      if (ended.content == null && (grpc || (unknown && grpcStatus))) {
        ended.content = grpc(ended);
      }
      finish(stream, headers, null);
      headers.release();
      return;
    }
    finish(stream, null, Cutoff.ENDED);
    if (request || !status.isEmpty()) {
      connection.asGuessed = request == channel.fromClient();
    }
    long code = status.length() == 3 ? Scan.number(status, 10) : -1;
    Head head =
        sendsRequests()
            ? request(stream, headers)
            : new Head(
                connection.version,
                stream,
                code < 0 ? Head.UNKNOWN : (int) code,
                "",
                headers,
                connection.requests.get(stream));
    if (!head.isRequest() && head.exchange() != null) {
      head.exchange().replyAt(channel.time());
    }
    if (code / 100 == 1) {
      channel.emit(head.toMessage());
      headers.release();
      return;
    }
    Open begun = begin(stream, new Open(head, true));
    boolean typed = headers.has("content-type") || !unknown;
    if (grpc || (!typed && code == 200 && head.exchange() != null && head.exchange().grpc)) {
      begun.content = grpc(begun);
    } else if (!ends && typed) {
      begun.content = entity(begun);
    }
    if (ends) {
      finish(stream, null, null);
    }
  }

  private Head request(int stream, Headers headers) {
    String method = headers.get(":method");
    String path = headers.get(":path");
    String target = path.isEmpty() && method.equals("CONNECT") ? headers.get(":authority") : path;
    Exchange exchange =
        new Exchange(
            channel.time(),
            method.isEmpty() ? Hpack.UNKNOWN : method,
            target.isEmpty() ? Hpack.UNKNOWN : target);
    connection.requests.put(stream, exchange);
    return new Head(connection.version, stream, Head.REQUEST, "", headers, exchange);
  }

  void promise(int stream, Headers headers) {
    channel.emit(request(stream, headers).toMessage("push_promise"));
    headers.release();
  }

  private Open begin(int stream, Open begun) {
    if (open.size() == MAX_OPEN) {
      channel.account().budget().count(Budget.Discard.STREAM);
      finish(open.keySet().iterator().next(), null, CROWDED);
    }
    open = open.isEmpty() ? new LinkedHashMap<>(2) : open;
    open.put(stream, begun);
    channel.account().charge(STREAM_COST + begun.head.cost());
    return begun;
  }

  private Open headless(int stream) {
    int status = sendsRequests() ? Head.REQUEST : Head.UNKNOWN;
    Headers none = new Headers(channel.account());
    return begin(
        stream,
        new Open(
            new Head(connection.version, stream, status, "", none, connection.requests.get(stream)),
            false));
  }

  private Content grpc(Open begun) {
    connection.carriesGrpc = true;
    if (begun.headSeen) {
      channel.emit(begun.head.toMessage().streaming());
    }
    return new Grpc(channel, begun.head);
  }

  private Content entity(Open begun) {
    Entity entity = new Entity(channel, begun.head);
    return begun.headSeen
        ? entity.expect(Scan.number(begun.head.headers().get("content-length"), 10))
        : entity.headless();
  }

  /** Takes bytes of a frame. With its first, {@code frameSize} is given; else it is 0. */
  void data(int stream, byte[] data, int at, int end, int frameSize) {
    Open known = open.get(stream);
    Open current = known == null ? headless(stream) : known;
    if (current.content == null && current.headSeen) {
      // The type was sent before the capture began. Little but gRPC starts with a zero byte.
      boolean grpc = data[at] == 0 || Grpc.starts(data, at, end, frameSize);
      current.content = grpc ? grpc(current) : entity(current);
    } else if (!current.headSeen
        && !(current.content instanceof Grpc)
        && Grpc.starts(data, at, end, frameSize)) {
      // The capture may have begun inside a message, whose rest was shown as a body.
      current.content = grpc(current);
    } else if (current.content == null) {
      current.content = entity(current);
    }
    current.content.data(data, at, end);
  }

  void lose(int stream, int missing) {
    Open known = open.get(stream);
    Open current = known == null ? headless(stream) : known;
    current.content = current.content == null ? entity(current) : current.content;
    current.content.lose(missing);
  }

  void frameEnd(int stream, boolean ends) {
    Open current = open.get(stream);
    if (ends) {
      finish(stream, null, null);
    } else if (current != null && current.content != null) {
      current.content.pieceEnd();
    }
  }

  private void finish(int stream, @Nullable Headers trailers, @Nullable Cutoff why) {
    Open ended = open.isEmpty() ? null : open.remove(stream);
    if (ended == null) {
      return;
    }
    open = open.isEmpty() ? Map.of() : open;
    Content content = ended.content;
    if (content == null) {
      Entity entity = new Entity(channel, ended.head);
      content = ended.headSeen ? entity : entity.headless();
    }
    content.finish(trailers, why);
    ended.head.headers().release();
    channel.account().charge(-STREAM_COST - ended.head.cost());
    if (!ended.head.isRequest()) {
      connection.requests.take(stream);
    }
  }

  void reset(int stream, long code) {
    connection.reset(channel, stream, code);
  }

  boolean isOpen(int stream) {
    return open.containsKey(stream);
  }

  void goAway(int lastStream, long code, String reason) {
    String summary = "goaway " + error(code) + (reason.isEmpty() ? "" : ": " + reason);
    channel.emit(
        withCode(new Message(Http2.NAME, "goaway", summary), code, error(code), code != 0)
            .with(HttpFields.LAST_STREAM, lastStream)
            .with(HttpFields.REASON, reason));
  }

  private static Message withCode(Message message, long code, String name, boolean fails) {
    return message.with(HttpFields.CODE, code).with(MessageFields.ERROR, name).failed(fails);
  }

  private static String error(long code) {
    return code < ERRORS.size() ? ERRORS.get((int) code) : String.valueOf(code);
  }

  void wake() {
    for (Open current : open.values()) {
      if (current.content != null) {
        current.content.wake();
      }
    }
  }

  void abandon(Cutoff why) {
    for (int stream : List.copyOf(open.keySet())) {
      finish(stream, null, why);
    }
  }
}
