package dev.inspect.decoder.protocol;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Body;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.DatagramSession;
import dev.inspect.decoder.message.parse.EmbeddedProtocol;
import dev.inspect.decoder.message.parse.Json;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.MessageFields;
import dev.inspect.decoder.message.parse.Origin;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Request;
import dev.inspect.decoder.message.parse.Requests;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.message.parse.StreamProtocol;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.Schema;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * JSON-RPC 1.0 and 2.0. On TCP, values follow one another, with or without line feeds or the
 * Content-Length headers of the Language Server Protocol. HTTP and WebSocket carry it in their
 * payloads.
 */
public final class JsonRpc implements StreamProtocol, EmbeddedProtocol {
  private static final Schema FIELDS = new Schema();
  private static final Field ID =
      FIELDS.add(Field.numberOrText("id", "The id that pairs a response with its request."));
  private static final Field METHOD =
      FIELDS.add(Field.text("method", "The method called; on its response too."));
  private static final Field ERROR_CODE =
      FIELDS.add(Field.number("error_code", "The code of an error."));

  private static final String NAME = "jsonrpc";
  private static final String LENGTH_HEADER = "Content-Length: ";

  /** The names that tell it from other JSON. A set of them has a bit for each. */
  private static final String[] MEMBERS = {"jsonrpc", "id", "method", "params", "result", "error"};

  private static final int HAS_VERSION = 1;
  private static final int HAS_ID = 0b10;
  private static final int CALL_1 = 0b1110;
  private static final int REPLY_1 = 0b11_0010;

  /** How much of the first value is searched for the protocol's member names. */
  private static final int MAX_RECOGNIZED = 4 << 10;

  private static final int MAX_BATCH = 10_000;
  private static final int MAX_TEXT = 256;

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
    return List.of(
        "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"add\",\"params\":[1,2]}\n",
        "{\"jsonrpc\":\"2.0\",\"id\":1,\"result\":3}\n");
  }

  @Override
  public List<String> aliases() {
    return List.of("json-rpc");
  }

  @Override
  public boolean probe(Payload payload) {
    return holdsCalls(payload, false);
  }

  /** Where calls were {@code seen} before, less will do. */
  private static boolean holdsCalls(Payload json, boolean seen) {
    int end = Math.min(json.end(), json.at() + MAX_RECOGNIZED);
    int first = Scan.skipSpace(json.data(), json.at(), end);
    if (first == end || (json.data()[first] != '{' && json.data()[first] != '[')) {
      return false;
    }
    Match match = members(json.data(), first, end, seen);
    return match == Match.YES || (seen && match == Match.MAYBE);
  }

  @Override
  public DatagramSession openEmbedded(Account account) {
    Calls calls = new Calls(account);
    return (channel, payload) -> {
      if (holdsCalls(payload, calls.seen)) {
        calls.read(channel, payload).forEach(channel::emit);
      }
    };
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
    int names = 0;
    int name = i;
    int nameEnd = i;
    for (int depth = 0; i < end; i++) {
      byte b = data[i];
      if (b == '"') {
        name = i + 1;
        nameEnd = closingQuote(data, name, end);
        i = nameEnd;
      } else if (b == ':' && depth == 1) {
        names |= member(data, name, nameEnd);
        if ((names & HAS_VERSION) != 0) {
          return Match.YES;
        }
      } else if (b == '{' || b == '[') {
        depth++;
      } else if ((b == '}' || b == ']') && --depth == 0) {
        // Version 1.0 does not name itself.
        return Match.of(
            (expected && (names & HAS_ID) != 0)
                || (~names & CALL_1) == 0
                || (~names & REPLY_1) == 0);
      }
    }
    return Match.MAYBE;
  }

  /** Returns where a string ends, or {@code end}. */
  private static int closingQuote(byte[] data, int at, int end) {
    for (int quote = at - 1; (quote = Scan.indexOf(data, quote + 1, end, '"')) >= 0; ) {
      int escapes = quote;
      while (data[escapes - 1] == '\\') {
        escapes--;
      }
      if ((quote - escapes) % 2 == 0) {
        return quote;
      }
    }
    return end;
  }

  private static int member(byte[] data, int at, int end) {
    for (int i = 0; i < MEMBERS.length; i++) {
      if (end - at == MEMBERS[i].length() && Match.prefix(MEMBERS[i], data, at, end) == Match.YES) {
        return 1 << i;
      }
    }
    return 0;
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

    private void emit(Payload value, @Nullable Cutoff why) {
      brackets = null;
      List<Message> messages = calls.read(channel, value);
      if (messages.isEmpty()) {
        channel.emit(Message.error(NAME, "not a JSON-RPC message").payload(value).cut(why));
      }
      messages.forEach(message -> channel.emit(message.cut(why)));
    }

    @Override
    public void abandon(Cutoff why) {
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
  private static final class Calls {
    private final Requests<Request> requests;
    private boolean seen;

    Calls(Account account) {
      requests = new Requests<>(account);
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
            part = Payload.of(text.substring(start, stop));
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
          Request request = new Call(channel.time(), call.method);
          requests.put(channel.fromClient() + key, request);
          message.asks(request);
        }
      } else {
        Request request = requests.take(!channel.fromClient() + key);
        String failure = (call.code == null ? "" : call.code + " ") + call.reason;
        String summary = call.failed ? "error" + id + ": " + failure.strip() : "result" + id;
        message =
            new Message(NAME, "response", summary)
                .about(request == null ? "" : request.label())
                .gist(call.failed ? failure.strip() : "result")
                .with(METHOD, request == null ? "" : request.label())
                .with(MessageFields.ERROR, call.reason)
                .failed(call.failed)
                .answers(request);
        if (call.code != null) {
          message.with(ERROR_CODE, call.code);
        }
      }
      return call.numbered ? message.with(ID, Long.parseLong(call.id)) : message.with(ID, call.id);
    }
  }

  /** Its carrier's reply may end a call, and has a method too. */
  private static final class Call extends Request {
    Call(long time, String method) {
      super(time, method);
    }

    @Override
    public boolean identifiedBy(Field field) {
      return field.name().equals(METHOD.name());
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
