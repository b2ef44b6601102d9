package dev.inspect.decoder.message.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Body;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Json;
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
import dev.inspect.decoder.output.Key;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * JSON-RPC 1.0 and 2.0. On TCP, values follow one another, with or without line feeds or the
 * Content-Length headers of the Language Server Protocol. HTTP and WebSocket carry it through
 * {@link Calls}.
 */
public final class JsonRpc implements Protocol {
  private static final String NAME = "jsonrpc";
  private static final String LENGTH_HEADER = "Content-Length: ";

  /** How much of the first value is searched for the protocol's member names. */
  private static final int MAX_RECOGNIZED = 4 << 10;

  private static final int MAX_BATCH = 10_000;
  private static final int MAX_TEXT = 256;

  private static final Key ID = Key.of("id");
  private static final Key METHOD = Key.of("method");
  private static final Key ERROR_CODE = Key.of("error_code");
  private static final Key ERROR = Key.of("error");

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public Match recognize(Origin from, byte[] data, int at, int end) {
    int stop = Math.min(end, at + MAX_RECOGNIZED);
    Match match = Match.prefix(LENGTH_HEADER + "#", data, at, end);
    if (match == Match.YES) {
      int brace = Scan.indexOf(data, at, Math.min(stop, at + 128), '{');
      match =
          brace >= 0 ? members(data, brace, stop, false) : stop - at < 128 ? Match.MAYBE : Match.NO;
    } else if (match == Match.NO) {
      match = members(data, at, stop, false);
    }
    return match == Match.MAYBE && stop - at == MAX_RECOGNIZED ? Match.NO : match;
  }

  /**
   * Looks at the names in the first object, without Jackson, as most JSON is not JSON-RPC. Where
   * that is {@code expected}, an id will do.
   */
  private static Match members(byte[] data, int at, int end, boolean expected) {
    int i = Scan.skipSpace(data, at, Math.min(end, at + 4));
    i = i < end && data[i] == '[' ? Scan.skipSpace(data, i + 1, end) : i;
    if (i == end || data[i] != '{') {
      return i == end ? Match.MAYBE : Match.NO;
    }
    Brackets brackets = new Brackets();
    Set<String> names = new HashSet<>();
    int quote = i;
    for (; i < end; i++) {
      boolean quoted = brackets.quoted;
      if (brackets.closes(data[i])) {
        // Version 1.0 does not name itself.
        return Match.of(
            (expected && names.contains("id"))
                || names.containsAll(List.of("id", "method", "params"))
                || names.containsAll(List.of("id", "result", "error")));
      } else if (!quoted && data[i] == '"') {
        quote = i + 1;
      } else if (!quoted && data[i] == ':' && brackets.depth == 1) {
        names.add(Scan.string(data, quote, Math.max(quote, Scan.trimEnd(data, quote, i) - 1)));
        if (names.contains(NAME)) {
          return Match.YES;
        }
      }
    }
    return Match.MAYBE;
  }

  @Override
  public Session open(Account account) {
    Calls calls = new Calls(account);
    return channel -> new Reader(channel, calls);
  }

  /** Finds where a value ends, a byte at a time. */
  private static final class Brackets {
    long depth;
    boolean quoted;
    private boolean escaped;

    boolean closes(byte b) {
      if (quoted) {
        quoted = escaped || b != '"';
        escaped = !escaped && b == '\\';
      } else if (b == '"') {
        quoted = true;
      } else if (b == '{' || b == '[') {
        depth++;
      } else if (b == '}' || b == ']') {
        return --depth == 0;
      }
      return false;
    }
  }

  private static final class Reader extends Parser {
    private final Calls calls;
    private final Body body;
    private @Nullable Brackets brackets;

    Reader(Channel channel, Calls calls) {
      super(channel);
      this.calls = calls;
      body = new Body(channel.account());
    }

    @Override
    public int parse(byte[] data, int at, int end) throws Malformed {
      if (brackets == null && data[at] != '{' && data[at] != '[') {
        return between(data, at, end);
      }
      Brackets open = brackets == null ? new Brackets() : brackets;
      brackets = open;
      for (int i = at; i < end; i++) {
        // No string holds a raw line feed, so a broken line does not swallow those after it.
        if ((open.quoted && data[i] == '\n') || open.closes(data[i])) {
          body.add(data, at, i + 1);
          emit(body.take(), null);
          return i + 1;
        }
      }
      body.add(data, at, end);
      return end;
    }

    private int between(byte[] data, int at, int end) throws Malformed {
      if (Scan.isSpace(data[at]) || data[at] == 0) {
        return at + 1;
      }
      Match header = Match.prefix("?ontent-", data, at, end);
      if (header == Match.NO) {
        throw new Malformed(NAME, "not a JSON object or array");
      }
      int feed = header == Match.YES ? lineFeed(data, at, end) : -1;
      return feed < 0 ? at : feed + 1;
    }

    private void emit(Payload value, @Nullable String why) {
      brackets = null;
      List<Message> messages = calls.read(channel, value);
      if (messages.isEmpty()) {
        channel.emit(Message.error(NAME, "not a JSON-RPC message").payload(value).note(why));
      }
      messages.forEach(message -> channel.emit(message.note(why)));
    }

    @Override
    public void abandon(String why) {
      if (brackets != null) {
        emit(body.take().withLength(Payload.UNKNOWN), why);
      }
    }

    @Override
    public Match resumesAt(byte[] data, int at, int end, After after) {
      if (data[at] == 'C') {
        return Match.prefix(LENGTH_HEADER, data, at, end);
      }
      return after == After.OTHER
          ? Match.prefix("{\"jsonrpc\"", data, at, end)
          : Match.of(data[at] == '{' || data[at] == '[');
    }
  }

  /** The calls on one connection. Either side may call, and each numbers its own. */
  public static final class Calls {
    private final Requests<Requests.Request> requests;
    private boolean seen;

    public Calls(Account account) {
      requests = new Requests<>(account);
    }

    /**
     * Emits a message of another protocol, and then the JSON-RPC that its payload holds, if any.
     */
    public void emitWithin(Channel channel, Message carrier) {
      emitWithin(channel, carrier, carrier.payload());
    }

    /** The same, where {@code json} is only part of the payload. */
    public void emitWithin(Channel channel, Message carrier, @Nullable Payload json) {
      List<Message> inside = json != null && holdsCalls(json) ? read(channel, json) : List.of();
      channel.emit(inside.isEmpty() ? carrier : carrier.shown(Message.Shown.NEVER));
      inside.forEach(message -> channel.emit(message.carried(true).at(carrier.time())));
    }

    private boolean holdsCalls(Payload json) {
      int end = Math.min(json.end(), json.at() + MAX_RECOGNIZED);
      int first = Scan.skipSpace(json.data(), json.at(), end);
      if (first == end || (json.data()[first] != '{' && json.data()[first] != '[')) {
        return false;
      }
      Match match = members(json.data(), first, end, seen);
      return match == Match.YES || (seen && match == Match.MAYBE);
    }

    /** Returns the messages in a value or a batch: none, if it is not JSON-RPC. */
    private List<Message> read(Channel channel, Payload json) {
      List<Message> messages = new ArrayList<>();
      String text = Scan.string(json.data(), json.at(), json.end());
      Envelope envelope = null;
      try (JsonParser in = Json.parser(text)) {
        boolean batch = in.nextToken() == JsonToken.START_ARRAY;
        JsonToken token = batch ? in.nextToken() : in.currentToken();
        for (; token == JsonToken.START_OBJECT; token = batch ? in.nextToken() : null) {
          if (messages.size() == MAX_BATCH) {
            messages.add(
                Message.error(NAME, "a batch of over " + MAX_BATCH + " is cut").payload(json));
            break;
          }
          int start = (int) in.currentTokenLocation().getCharOffset();
          envelope = new Envelope();
          envelope.read(in);
          Payload part = json;
          if (batch) {
            int stop = (int) in.currentTokenLocation().getCharOffset() + 1;
            byte[] bytes = text.substring(start, stop).getBytes(UTF_8);
            part = Payload.of(bytes, 0, bytes.length);
          }
          if (envelope.isCall()) {
            messages.add(pair(channel, envelope).payload(part));
          }
          envelope = null;
        }
      } catch (IOException e) {
        if (envelope != null && envelope.isCall()) {
          String note = json.whole() ? "invalid or too deeply nested JSON" : null;
          messages.add(pair(channel, envelope).payload(json).note(note));
        }
      }
      seen |= !messages.isEmpty();
      return messages;
    }

    private Message pair(Channel channel, Envelope call) {
      String id = call.id.isEmpty() ? "" : " #" + call.id;
      String key = (call.numbered ? "#" : "\"") + call.id;
      Message message;
      if (call.method != null) {
        String kind = id.isEmpty() ? "notification" : "request";
        message = new Message(NAME, kind, call.method + id).with(METHOD, call.method);
        if (!id.isEmpty()) {
          requests.put(
              channel.fromClient() + key, new Requests.Request(channel.time(), call.method));
        }
      } else {
        Requests.Request request = requests.take(!channel.fromClient() + key);
        String failure = (call.code == null ? "" : call.code + " ") + call.reason;
        String summary =
            (call.failed ? "error" + id + ": " + failure.strip() : "result" + id)
                + (request == null ? "" : " (" + request.label() + ")");
        message =
            new Message(NAME, "response", summary)
                .with(METHOD, request == null ? "" : request.label())
                .with(ERROR, call.reason)
                .failed(call.failed)
                .answers(request);
        if (call.code != null) {
          message.with(ERROR_CODE, call.code);
        }
      }
      return call.numbered ? message.with(ID, Long.parseLong(call.id)) : message.with(ID, call.id);
    }
  }

  /** The members of one object that say what it is. */
  private static final class Envelope {
    String id = "";
    boolean numbered;
    @Nullable String method;
    boolean answers;
    boolean failed;
    @Nullable Long code;
    String reason = "";

    boolean isCall() {
      return method != null || answers;
    }

    void read(JsonParser in) throws IOException {
      for (String name = in.nextFieldName(); name != null; name = in.nextFieldName()) {
        JsonToken value = in.nextToken();
        if (name.equals("id") && value.isScalarValue() && value != JsonToken.VALUE_NULL) {
          id = text(in);
          numbered = isLong(in);
        } else if (name.equals("method") && value == JsonToken.VALUE_STRING) {
          method = text(in);
        } else if (name.equals("error") && value != JsonToken.VALUE_NULL) {
          answers = true;
          failed = true;
          readError(in);
        }
        answers |= name.equals("result");
        in.skipChildren();
      }
    }

    private void readError(JsonParser in) throws IOException {
      if (!in.isExpectedStartObjectToken()) {
        reason = in.currentToken().isScalarValue() ? text(in) : "";
        return;
      }
      for (String name = in.nextFieldName(); name != null; name = in.nextFieldName()) {
        JsonToken value = in.nextToken();
        if (name.equals("code") && isLong(in)) {
          code = in.getLongValue();
        } else if (name.equals("message") && value.isScalarValue()) {
          reason = text(in);
        }
        in.skipChildren();
      }
    }

    private static boolean isLong(JsonParser in) throws IOException {
      return in.hasToken(JsonToken.VALUE_NUMBER_INT)
          && in.getNumberType() != JsonParser.NumberType.BIG_INTEGER;
    }

    private static String text(JsonParser in) throws IOException {
      return Scan.shorten(in.getText(), MAX_TEXT);
    }
  }
}
