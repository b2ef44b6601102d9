package dev.inspect.decoder.protocol.http;

import static java.util.Objects.requireNonNull;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Body;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.Decompressor;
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
import dev.inspect.decoder.text.Utf8;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * WebSocket (RFC 6455) with permessage-deflate (RFC 7692). HTTP's Upgrade leads here.
 *
 * <pre>
 * | FIN, RSV 3 bits, opcode 4 bits | MASK, length 7 bits | length 0, 2 or 8 | key 0 or 4 | payload
 * </pre>
 */
public final class WebSocket implements StreamProtocol {
  private static final Schema FIELDS = new Schema();
  private static final Field CODE =
      FIELDS.add(Field.number("code", "The status code of a `close`."));
  private static final Field REASON = FIELDS.add(Field.text("reason", "The words of a `close`."));
  private static final Field FRAGMENTS =
      FIELDS.add(Field.number("fragments", "How many frames the message came in, if several."));

  private static final String NAME = "websocket";
  private static final Cutoff UNFINISHED = new Cutoff("its last fragment never came", true);
  private static final int FIN = 0x80;
  private static final int COMPRESSED = 0x40;
  private static final int RESERVED = 0x30;
  private static final int MASKED = 0x80;
  private static final int CONTINUATION = 0;
  private static final int TEXT = 1;
  private static final int BINARY = 2;
  private static final int CLOSE = 8;
  private static final int PING = 9;
  private static final int PONG = 10;
  private static final int MAX_CONTROL = 125;

  /** The empty block that a sender takes off each compressed message. */
  private static final byte[] DEFLATE_TAIL = {0, 0, -1, -1};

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
    return List.of("\201\202\0\0\0\0hi" + "\211\200\0\0\0\0", "\212\0" + "\210\2\3\350");
  }

  @Override
  public List<String> aliases() {
    return List.of("ws");
  }

  /** Frames have no signature. */
  @Override
  public Match recognize(Origin from, byte[] data, int at, int end) {
    return Match.NO;
  }

  @Override
  public Session open(Account account) {
    return Http1.orHandshake(account, upgrade(account, ""));
  }

  /** Starts reading frames; {@code extensions} are those that the server agreed to. */
  static Session upgrade(Account account, String extensions) {
    Requests<Request> pings = new Requests<>(account);
    boolean clientForgets = extensions.contains("client_no_context_takeover");
    boolean serverForgets = extensions.contains("server_no_context_takeover");
    return channel -> new Reader(channel, pings, clientForgets, serverForgets);
  }

  private static int headerSize(byte[] data, int at) {
    int length = data[at + 1] & 0x7f;
    return 2 + (length == 126 ? 2 : length == 127 ? 8 : 0) + ((data[at + 1] & MASKED) != 0 ? 4 : 0);
  }

  private static long length(byte[] data, int at) {
    int length = data[at + 1] & 0x7f;
    return length == 126 ? Wire.u16(data, at + 2) : length == 127 ? Wire.i64(data, at + 2) : length;
  }

  /** Says what is wrong with a whole frame header, if anything is. */
  private static @Nullable String problem(byte[] data, int at) {
    int opcode = data[at] & 15;
    if ((data[at] & RESERVED) != 0 || (opcode > BINARY && opcode < CLOSE) || opcode > PONG) {
      return "a frame has a reserved bit or opcode";
    } else if (opcode >= CLOSE && ((data[at] & FIN) == 0 || length(data, at) > MAX_CONTROL)) {
      return "a control frame is fragmented or too long";
    }
    return length(data, at) >>> 48 != 0 ? "a frame's length is impossible" : null;
  }

  private static final class Reader extends Parser {
    private final Requests<Request> pings;
    private final boolean clientForgets;
    private final boolean serverForgets;
    private final Body message;
    private final Body control;
    private final byte[] key = new byte[4];
    private @Nullable Decompressor decompressor;

    /** The first byte of the frame being read, or -1 between frames. */
    private int frame = -1;

    /** The first byte of the message's first frame, or -1 between messages. */
    private int first = -1;

    private boolean masked;
    private int keyAt;
    private long fragments;

    Reader(Channel channel, Requests<Request> pings, boolean clientForgets, boolean serverForgets) {
      super(channel);
      this.pings = pings;
      this.clientForgets = clientForgets;
      this.serverForgets = serverForgets;
      message = new Body(channel.account());
      control = new Body(channel.account());
    }

    private Body body() {
      return (frame & 15) >= CLOSE ? control : message;
    }

    @Override
    public int parse(byte[] data, int at, int end) throws Malformed {
      int stop = frame < 0 ? header(data, at, end) : payload(data, at, end);
      endFrame();
      return stop;
    }

    private int header(byte[] data, int at, int end) throws Malformed {
      if (end - at < 2 || end - at < headerSize(data, at)) {
        return at;
      }
      String problem = problem(data, at);
      if (problem != null) {
        throw new Malformed(NAME, problem);
      }
      int opcode = data[at] & 15;
      if (opcode == TEXT || opcode == BINARY) {
        endMessage(UNFINISHED);
      }
      frame = Wire.u8(data, at);
      if (opcode < CLOSE) {
        first = first < 0 ? frame : first;
        fragments++;
      }
      int stop = at + headerSize(data, at);
      masked = (data[at + 1] & MASKED) != 0;
      if (masked) {
        System.arraycopy(data, stop - key.length, key, 0, key.length);
      }
      keyAt = 0;
      body().expect(length(data, at));
      return stop;
    }

    private int payload(byte[] data, int at, int end) {
      if (!masked) {
        return body().read(data, at, end);
      }
      // The captured bytes are not ours to change: they may yet be saved.
      byte[] clear = new byte[(int) Math.min(body().awaited(), end - at)];
      for (int i = 0; i < clear.length; i++) {
        clear[i] = (byte) (data[at + i] ^ key[keyAt++ & 3]);
      }
      return at + body().read(clear, 0, clear.length);
    }

    private void endFrame() {
      if (frame < 0 || body().awaited() > 0) {
        return;
      }
      if ((frame & 15) >= CLOSE) {
        endControl(frame & 15, control.take());
      } else if ((frame & FIN) != 0) {
        endMessage(null);
      }
      frame = -1;
    }

    private void endControl(int opcode, Payload payload) {
      if (opcode == PING) {
        Request ping = Request.patient(channel.time(), "ping");
        pings.put(channel.fromClient(), ping);
        channel.emit(new Message(NAME, "ping", "ping").payload(payload).asks(ping));
      } else if (opcode == PONG) {
        channel.emit(
            new Message(NAME, "pong", "pong")
                .payload(payload)
                .answers(pings.take(!channel.fromClient())));
      } else if (payload.kept() < 2) {
        channel.emit(new Message(NAME, "close", "close"));
      } else {
        int code = Wire.u16(payload.data(), 0);
        String reason = Scan.string(payload.data(), 2, payload.kept());
        String summary = "close " + code + meaning(code) + (reason.isEmpty() ? "" : ": " + reason);
        channel.emit(
            new Message(NAME, "close", summary)
                .with(CODE, code)
                .with(REASON, reason)
                .payload(payload)
                .shown(Message.Shown.NEVER)
                .failed(code > 1001));
      }
    }

    private void endMessage(@Nullable Cutoff why) {
      if (first < 0) {
        return;
      }
      boolean counted = why == null || (frame >= 0 && (frame & (FIN | CLOSE)) == FIN);
      Payload payload = message.take();
      payload = counted ? payload : payload.withLength(Payload.UNKNOWN);
      String kind = (first & 15) == TEXT ? "text" : "binary";
      Message said = new Message(NAME, kind, kind).payload(payload).cut(why);
      if ((first & 15) == CONTINUATION) {
        said.note("its first fragment is missing");
      } else if ((first & COMPRESSED) != 0) {
        inflate(payload, said);
      }
      Payload plain = requireNonNull(said.payload());
      if ((first & 15) == TEXT
          && plain.whole()
          && said.notes().isEmpty()
          && !Utf8.isValid(plain.data(), plain.at(), plain.kept())) {
        said.note("invalid UTF-8");
      }
      channel.emit(fragments > 1 ? said.with(FRAGMENTS, fragments) : said, plain);
      first = -1;
      fragments = 0;
    }

    /**
     * A message may refer back to earlier ones. After one is lost, a fresh inflater reads those
     * that do not refer to it, and refuses the others.
     */
    private void inflate(Payload packed, Message said) {
      Decompressor inflater =
          decompressor == null
              ? new Decompressor(channel.account(), Decompressor.Wrapper.MESSAGES)
              : decompressor;
      decompressor = inflater;
      Body plain = new Body(channel.account());
      String problem = inflater.feed(packed.data(), packed.at(), packed.end(), plain::add);
      boolean complete = problem == null && packed.whole();
      if (complete && !inflater.ended()) {
        problem = inflater.feed(DEFLATE_TAIL, 0, DEFLATE_TAIL.length, plain::add);
      }
      Payload inflated = plain.take();
      if (problem == null || inflated.length() > 0) {
        long length = complete && problem == null ? inflated.length() : Payload.UNKNOWN;
        said.payload(new Payload(inflated.data(), 0, inflated.kept(), length, packed.missing()));
      }
      said.note(problem);
      if (packed.length() != Payload.UNKNOWN) {
        said.with(MessageFields.ENCODED_LEN, packed.length());
      }
      if (!complete || problem != null || (masked ? clientForgets : serverForgets)) {
        forgetContext();
      }
    }

    private void forgetContext() {
      if (decompressor != null) {
        decompressor.close();
        decompressor = null;
      }
    }

    @Override
    public boolean skip(long missing) {
      if (frame < 0 || !body().skip(missing)) {
        return false;
      }
      keyAt += (int) (missing & 3);
      endFrame();
      return true;
    }

    @Override
    public void abandon(Cutoff why) {
      endMessage(why);
      control.take();
      frame = -1;
      forgetContext();
    }

    /** Believes a segment that whole frames fill, or that starts one long message. */
    @Override
    public Match resumesAt(byte[] data, int at, int end, After after) {
      long next = at;
      while (after == After.SEGMENT && end - next >= 2) {
        int i = (int) next;
        if (end - i < headerSize(data, i)
            || problem(data, i) != null
            || (i == at && (data[i] & 15) == CONTINUATION)) {
          return Match.NO;
        }
        next += headerSize(data, i) + length(data, i);
        if (next > end) {
          return Match.of(
              (data[i] & FIN) != 0 && length(data, i) > MAX_CONTROL && length(data, i) < 1 << 24);
        }
      }
      return Match.of(next == end);
    }

    @Override
    public StreamProtocol upgraded() {
      return new WebSocket();
    }
  }

  private static String meaning(int code) {
    return switch (code) {
      case 1000 -> " (normal)";
      case 1001 -> " (going away)";
      case 1002 -> " (protocol error)";
      case 1003 -> " (unsupported data)";
      case 1007 -> " (invalid data)";
      case 1008 -> " (policy violation)";
      case 1009 -> " (message too big)";
      case 1010 -> " (extension required)";
      case 1011 -> " (internal error)";
      case 1012 -> " (service restart)";
      case 1013 -> " (try again later)";
      case 1014 -> " (bad gateway)";
      default -> "";
    };
  }
}
