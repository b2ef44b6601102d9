package dev.inspect.decoder.protocol.http;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.Headers;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Parser;
import java.io.ByteArrayOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads one direction of an HTTP/3 stream. One that goes one way starts with its type. Every
 * integer has its length in its first two bits.
 *
 * <pre>
 * frame: | type | length | payload ...
 * </pre>
 */
final class Http3Reader extends Parser {
  private static final int CONTROL_STREAM = 0;
  private static final int PUSH_STREAM = 1;
  private static final int ENCODER_STREAM = 2;

  private static final int DATA = 0;
  private static final int HEADERS = 1;
  private static final int SETTINGS = 4;
  private static final int GOAWAY = 7;
  private static final int MAX_TABLE_CAPACITY = 1;

  /** The most of a frame that is read whole. */
  private static final int MAX_FRAME = 256 << 10;

  /** The most that waits behind headers whose table entries have yet to come. */
  private static final int MAX_BACKLOG = 1 << 20;

  private enum State {
    STREAM_TYPE,
    PUSH_ID,
    TYPE,
    LENGTH,
    PAYLOAD,
    INSTRUCTIONS,
    IGNORED
  }

  private final Http3 connection;
  private final Http2Streams messages;
  private final int stream;
  private State state;
  private boolean control;

  /** The integer being read, and how many of its bytes have yet to come. */
  private long integer;

  private int integerLeft;
  private long type;
  private long left;
  private @Nullable ByteArrayOutputStream frame;

  /** Headers that cannot be decoded yet, what has come after them, and how the stream ended. */
  private byte @Nullable [] waiting;

  private final ByteArrayOutputStream backlog = new ByteArrayOutputStream(0);
  private @Nullable Runnable ending;

  /** How many more blocks may wait. Each wait copies the backlog, and a message has few blocks. */
  private int waits = 4;

  Http3Reader(Channel channel, Http3 connection, Http3.Stream shared) {
    super(channel);
    this.connection = connection;
    messages = new Http2Streams(channel, shared.exchange);
    stream = (int) shared.id & Integer.MAX_VALUE;
    // A server opens a stream both ways only for an extension, such as WebTransport.
    state =
        (shared.id & 2) != 0
            ? State.STREAM_TYPE
            : (shared.id & 1) == 0 && !shared.wasReset ? State.TYPE : State.IGNORED;
  }

  private Qpack table() {
    return connection.table(channel.fromClient());
  }

  @Override
  public int parse(byte[] data, int at, int end) {

    try {
      return step(data, at, end);
    } catch (Malformed e) {
      channel.emit(e.toMessage());
      abandon(Cutoff.ERROR);
      return end;
    }
  }

  private int step(byte[] data, int at, int end) throws Malformed {
    if (state == State.INSTRUCTIONS) {
      int stop = table().instructions(data, at, end);
      connection.unblock();
      return stop;
    } else if (waiting != null) {
      backlog.write(data, at, end - at);
      channel.account().charge(2L * (end - at));
      if (backlog.size() > MAX_BACKLOG) {
        resume(true);
      }
      return end;
    } else if (state == State.IGNORED) {
      return end;
    } else if (state == State.PAYLOAD) {
      int count = (int) Math.min(left, end - at);
      if (frame != null) {
        frame.write(data, at, count);
        channel.account().charge(2L * count);
      } else if (type == DATA && !control) {
        messages.data(stream, data, at, at + count, 0);
      }
      passed(count);
      return at + count;
    }
    boolean starts = integerLeft == 0;
    integer = starts ? data[at] & 0x3f : integer << 8 | Wire.u8(data, at);
    integerLeft = starts ? (1 << (Wire.u8(data, at) >> 6)) - 1 : integerLeft - 1;
    if (integerLeft == 0) {
      take(integer);
    }
    return at + 1;
  }

  private void take(long value) throws Malformed {
    switch (state) {
      case STREAM_TYPE -> {
        control = value == CONTROL_STREAM;
        state =
            control
                ? State.TYPE
                : value == PUSH_STREAM
                    ? State.PUSH_ID
                    : value == ENCODER_STREAM ? State.INSTRUCTIONS : State.IGNORED;
      }
      case PUSH_ID -> state = State.TYPE;
      case TYPE -> {
        type = value;
        state = State.LENGTH;
      }
      default -> {
        left = value;
        state = State.PAYLOAD;
        if (control ? type == SETTINGS || type == GOAWAY : type == HEADERS) {
          if (left > MAX_FRAME) {
            channel.account().budget().count(Budget.Discard.HEADER);
            throw new Malformed(Http3.NAME, "a header block is over " + (MAX_FRAME >> 10) + " KiB");
          }
          frame = new ByteArrayOutputStream();
        }
        passed(0);
      }
    }
  }

  private void passed(long count) throws Malformed {
    left -= count;
    if (left > 0) {
      return;
    }
    state = State.TYPE;
    byte[] payload = takeFrame();
    if (payload == null) {
      if (type == DATA) {
        messages.frameEnd(stream, false);
      }
    } else if (control) {
      control(new ByteReader(Http3.NAME, payload, 0, payload.length));
    } else if (waits == 0 || table().canDecode(payload)) {
      headers(payload);
    } else {
      waits--;
      waiting = payload;
      channel.account().charge(payload.length);
      connection.blocked.add(this);
    }
  }

  private byte @Nullable [] takeFrame() {
    byte[] payload = frame == null ? null : frame.toByteArray();
    channel.account().charge(payload == null ? 0 : -2L * payload.length);
    frame = null;
    return payload;
  }

  private void control(ByteReader in) throws Malformed {
    if (type == GOAWAY) {
      long first = in.quicInteger();
      Message message = new Message(Http3.NAME, "goaway", "goaway");
      // A server names the first stream that it will not serve; a client names a push.
      channel.emit(
          channel.fromClient() || first < 4
              ? message
              : message.with(HttpFields.LAST_STREAM, first - 4));
    }
    while (type == SETTINGS && in.hasRemaining()) {
      long setting = in.quicInteger();
      long value = in.quicInteger();
      if (setting == MAX_TABLE_CAPACITY) {
        connection.table(!channel.fromClient()).allow(value);
      }
    }
  }

  private void headers(byte[] block) {
    Headers headers = new Headers(channel.account());
    try {
      table().decode(block, headers);
    } catch (Malformed e) {
      headers.release();
      channel.emit(
          Message.error(Http3.NAME, "the headers of stream " + stream + " cannot be decoded")
              .note(e.getMessage()));
      return;
    }
    messages.headers(stream, headers, false);
  }

  /** Goes on if the table has what the headers need, or with {@code anyway} without that. */
  void resume(boolean anyway) {
    byte[] block = waiting;
    if (block == null || !(anyway || table().canDecode(block))) {
      return;
    }
    waits = anyway ? 0 : waits;
    byte[] rest = takeBacklog();
    headers(block);
    for (int at = 0; at < rest.length; ) {
      at = parse(rest, at, rest.length);
    }

    if (waiting == null && ending != null) {
      ending.run();
    }
  }

  private byte[] takeBacklog() {
    byte[] rest = backlog.toByteArray();
    channel.account().charge(-2L * rest.length - (waiting == null ? 0 : waiting.length));
    backlog.reset();
    waiting = null;
    connection.blocked.remove(this);
    return rest;
  }

  @Override
  public boolean skip(long missing) {
    resume(true);
    if (state != State.PAYLOAD || frame != null || missing > left) {
      return state == State.IGNORED;
    }
    if (type == DATA && !control) {
      messages.lose(stream, (int) Math.min(missing, Integer.MAX_VALUE));
    }
    left -= missing;
    state = left == 0 ? State.TYPE : state;
    return true;
  }

  /** Nothing marks where a frame starts, so the rest of the stream is lost with the place. */
  @Override
  public void abandon(Cutoff why) {
    resume(true);
    boolean fedTable = state == State.INSTRUCTIONS;
    if (why.equals(Cutoff.GAP)
        && !fedTable
        && !control
        && state != State.IGNORED
        && !messages.isOpen(stream)) {
      channel.emit(Message.error(Http3.NAME, "a gap hides the rest of stream " + stream));
    }
    stop();
    messages.abandon(why);
    if (fedTable && !why.sent()) {
      table().interrupt();
      connection.unblock();
    }
  }

  /** Passes over the rest of the stream. */
  void stop() {
    var unused = takeBacklog();
    unused = takeFrame();
    state = State.IGNORED;
  }

  @Override
  public void interrupt(byte[] data, int at, int end, Cutoff why) {
    abandon(why);
  }

  @Override
  public Match resumesAt(byte[] data, int at, int end, After after) {
    return Match.YES;
  }

  @Override
  public void end(byte[] data, int at, int end, boolean closed) {
    ending =
        () -> {
          ending = null;
          if (closed && state == State.TYPE) {
            messages.frameEnd(stream, true);
          }
          abandon(Cutoff.ENDED);
        };
    if (waiting == null) {
      ending.run();
    }
  }

  @Override
  public void wake() {
    messages.wake();
  }
}
