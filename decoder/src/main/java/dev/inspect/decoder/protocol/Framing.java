package dev.inspect.decoder.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Body;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Origin;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.message.parse.StreamProtocol;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.Schema;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The framings that a user describes: lines, a delimiter, netstrings, or a length field. */
public final class Framing implements StreamProtocol {
  private static final Schema FIELDS = new Schema();
  private static final Field HEADER_HEX =
      FIELDS.add(Field.bytes("header_hex", "The bytes up to the end of the length field."));

  private static final String NAME = "frame";

  private final Session session;

  private Framing(Session session) {
    this.session = session;
  }

  /** Makes the framing of lines, from which {@link #configure} leads to the others. */
  Framing() {
    this(channel -> new Delimited(channel, new byte[] {'\n'}, true));
  }

  @Override
  public @Nullable Framing configure(String text) {
    String[] parts = text.split(":", 2);
    String argument = parts.length > 1 ? parts[1] : "";
    if (text.equals("lines")) {
      return new Framing();
    } else if (text.equals("netstring")) {
      return new Framing(Netstrings::new);
    } else if (parts[0].equals("delimiter")) {
      byte[] delimiter = unescape(argument);
      return new Framing(channel -> new Delimited(channel, delimiter, false));
    } else if (parts[0].equals("length")) {
      Layout layout = Layout.parse(argument);
      return new Framing(channel -> new Prefixed(channel, layout));
    }
    return null;
  }

  private static byte[] unescape(String text) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    Matcher part =
        Pattern.compile("(?s)\\\\x(\\p{XDigit}{2})|\\\\([nrt0\\\\])|[^\\\\]+").matcher(text);
    int at = 0;
    for (; part.region(at, text.length()).lookingAt(); at = part.end()) {
      if (part.group(1) != null) {
        bytes.write(HexFormat.fromHexDigits(part.group(1)));
      } else if (part.group(2) != null) {
        bytes.write("\n\r\t\0\\".charAt("nrt0\\".indexOf(part.group(2))));
      } else {
        bytes.writeBytes(part.group().getBytes(UTF_8));
      }
    }
    if (at < text.length() || bytes.size() == 0 || bytes.size() > 64) {
      throw new IllegalArgumentException(
          "a delimiter is 1 to 64 bytes, as in 'delimiter:|', 'delimiter:\\r\\n' or 'delimiter:\\x00'");
    }
    return bytes.toByteArray();
  }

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
    return List.of("one\ntwo\r\n", "three\n");
  }

  @Override
  public List<String> forms() {
    return List.of(
        "lines", "delimiter:TEXT", "netstring", "length:offset=0,width=4,order=big,adjust=0");
  }

  @Override
  public Match recognize(Origin from, byte[] data, int at, int end) {
    return Match.NO;
  }

  @Override
  public Session open(Account account) {
    return session;
  }

  private static Message frame(Payload payload) {
    int end = payload.at() + Math.min(payload.kept(), 80);
    while (end < payload.end() && end > payload.at() && (payload.data()[end] & 0xc0) == 0x80) {
      end--;
    }
    boolean text = end > payload.at() && Scan.isText(payload.data(), payload.at(), end);
    String summary =
        text
            ? Scan.string(payload.data(), payload.at(), end) + (end < payload.end() ? "..." : "")
            : payload.length() == 0 ? "(empty)" : "(binary)";
    return new Message(NAME, "frame", summary)
        .payload(payload)
        .shown(text ? Message.Shown.ON_REQUEST : Message.Shown.PREVIEW);
  }

  private static final class Delimited extends Parser {
    private final byte[] delimiter;
    private final boolean lines;
    private final Body body;
    private boolean afterGap;

    Delimited(Channel channel, byte[] delimiter, boolean lines) {
      super(channel);
      this.delimiter = delimiter;
      this.lines = lines;
      body = new Body(channel.account());
    }

    @Override
    public int parse(byte[] data, int at, int end) {
      for (int i = at; i < end; i++) {
        int start = lines && data[i] == '\r' ? i + 1 : i;
        int count = Math.min(delimiter.length, end - start);
        if (count == 0
            || (data[start] == delimiter[0]
                && Arrays.equals(data, start, start + count, delimiter, 0, count))) {
          body.add(data, at, i);
          if (count < delimiter.length) {
            return i;
          }
          emit(body.take(), null);
          return start + count;
        }
      }
      body.add(data, at, end);
      return end;
    }

    private void emit(Payload payload, @Nullable Cutoff why) {
      channel.emit(frame(payload).note(afterGap ? "its start may be missing" : null).cut(why));
      afterGap = false;
    }

    @Override
    public void abandon(Cutoff why) {
      if (body.length() > 0) {
        emit(body.take().withLength(Payload.UNKNOWN), why);
      }
      afterGap = true;
    }

    @Override
    public void end(byte[] data, int at, int end, boolean closed) {
      body.add(data, at, end);
      if (body.length() > 0) {
        emit(body.take(), channel.isStream() ? new Cutoff("no delimiter ends it", true) : null);
      }
    }
  }

  /** Frames whose length is known before their content. */
  private abstract static class Counted extends Parser {
    final Body body;
    boolean inFrame;

    Counted(Channel channel) {
      super(channel);
      body = new Body(channel.account());
    }

    /** Reads a header and calls {@link #begin}, or returns {@code at} to wait for more. */
    abstract int header(byte[] data, int at, int end) throws Malformed;

    Message describe(Message frame) {
      return frame;
    }

    final void begin(long length) {
      body.expect(length);
      inFrame = true;
    }

    @Override
    public final int parse(byte[] data, int at, int end) throws Malformed {
      int stop = inFrame ? body.read(data, at, end) : header(data, at, end);
      finish();
      return stop;
    }

    private void finish() {
      if (inFrame && body.awaited() == 0) {
        inFrame = false;
        channel.emit(describe(frame(body.take())));
      }
    }

    @Override
    public final boolean skip(long missing) {
      boolean within = body.skip(missing);
      finish();
      return within;
    }

    @Override
    public void abandon(Cutoff why) {
      if (inFrame) {
        inFrame = false;
        channel.emit(describe(frame(body.take())).cut(why));
      }
    }
  }

  /** {@code 5:hello,} */
  private static final class Netstrings extends Counted {
    private static final int MAX_DIGITS = 12;
    private boolean commaDue;

    Netstrings(Channel channel) {
      super(channel);
    }

    @Override
    int header(byte[] data, int at, int end) throws Malformed {
      if (commaDue) {
        commaDue = false;
        if (data[at] != ',') {
          throw new Malformed(NAME, "no comma ends the netstring");
        }
        return at + 1;
      } else if (Scan.isSpace(data[at])) {
        return at + 1;
      }
      Match length = length(data, at, end);
      if (length == Match.NO) {
        throw new Malformed(NAME, "a netstring must start with its length and a colon");
      } else if (length == Match.MAYBE) {
        return at;
      }
      int colon = Scan.indexOf(data, at, end, ':');
      begin(Scan.number(Scan.string(data, at, colon), 10));
      commaDue = true;
      return colon + 1;
    }

    private static Match length(byte[] data, int at, int end) {
      int i = at;
      while (i < end && i - at < MAX_DIGITS && Scan.isDigit(data[i])) {
        i++;
      }
      return i == end ? Match.MAYBE : Match.of(i > at && data[i] == ':');
    }

    @Override
    public void abandon(Cutoff why) {
      super.abandon(why);
      commaDue = false;
    }

    @Override
    public Match resumesAt(byte[] data, int at, int end, After after) {
      if (data[at] == ',') {
        Match next = length(data, at + 1, end);
        commaDue = next == Match.YES;
        return next;
      }
      return after == After.SEGMENT ? length(data, at, end) : Match.NO;
    }
  }

  /**
   * Where a length field lies. The field plus {@code adjust} is how many bytes follow the field.
   */
  private record Layout(int offset, int width, boolean little, long adjust) {
    static Layout parse(String text) {
      Map<String, String> values =
          new HashMap<>(Map.of("offset", "0", "width", "4", "order", "big", "adjust", "0"));
      for (String setting : text.isEmpty() ? new String[0] : text.split(",", -1)) {
        String[] pair = setting.split("=", 2);
        if (pair.length < 2 || values.put(pair[0], pair[1]) == null) {
          throw new IllegalArgumentException(
              "'"
                  + setting
                  + "' is not a setting: write length:offset=4,width=4,order=big,adjust=0, or any of these");
        }
      }
      String order = requireNonNull(values.get("order"));
      if (!List.of("big", "be", "little", "le").contains(order)) {
        throw new IllegalArgumentException("order must be big or little");
      }
      return new Layout(
          number(values, "offset", 0, 1024),
          number(values, "width", 1, 8),
          order.startsWith("l"),
          number(values, "adjust", -65_536, 65_536));
    }

    private static int number(Map<String, String> values, String name, int least, int most) {
      String text = requireNonNull(values.get(name));
      int value = text.matches("[-+]?[0-9]{1,6}") ? Integer.parseInt(text) : Integer.MIN_VALUE;
      if (value < least || value > most) {
        throw new IllegalArgumentException(name + " must be from " + least + " to " + most);
      }
      return value;
    }

    /** Returns how many bytes follow the field; it is negative if the field makes no sense. */
    long length(byte[] data, int at) {
      long value = 0;
      for (int i = 0; i < width; i++) {
        value = value << 8 | Wire.u8(data, at + offset + (little ? width - 1 - i : i));
      }
      return value >>> 48 != 0 ? -1 : value + adjust;
    }
  }

  private static final class Prefixed extends Counted {
    private final Layout layout;
    private byte[] header = {};

    /** Whether every frame so far began with the same bytes, which then show where one starts. */
    private boolean magic;

    Prefixed(Channel channel, Layout layout) {
      super(channel);
      this.layout = layout;
      magic = layout.offset > 0;
    }

    @Override
    int header(byte[] data, int at, int end) throws Malformed {
      int stop = at + layout.offset + layout.width;
      if (stop > end) {
        return at;
      }
      long length = layout.length(data, at);
      if (length < 0) {
        throw new Malformed(
            NAME, "impossible length: check the offset, width, order and adjust of --as");
      }
      magic &= header.length == 0 || startsAsBefore(data, at, end);
      header = Arrays.copyOfRange(data, at, stop);
      begin(length);
      return stop;
    }

    private boolean startsAsBefore(byte[] data, int at, int end) {
      int count = Math.min(layout.offset, end - at);
      return Arrays.equals(data, at, at + count, header, 0, count);
    }

    @Override
    Message describe(Message frame) {
      byte[] sent = header;
      return frame
          .with(out -> out.bytes(HEADER_HEX, sent, 0, sent.length))
          .details(() -> List.of("header: " + HexFormat.of().formatHex(sent)));
    }

    @Override
    public Match resumesAt(byte[] data, int at, int end, After after) {
      boolean known = magic && header.length > 0;
      if (known ? !startsAsBefore(data, at, end) : after != After.SEGMENT) {
        return Match.NO;
      } else if (end - at < layout.offset + layout.width) {
        return Match.MAYBE;
      }
      // Bytes from the middle of a frame mostly read as a huge length, which would swallow the
      // rest.
      long length = layout.length(data, at);
      return Match.of(length >= 0 && length <= 1 << 24);
    }
  }
}
