package dev.inspect.decoder.protocol.redis;

import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.message.parse.Body;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Scan;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Reads one direction of RESP. A command is an array of strings, or a line of words.
 *
 * <pre>
 * +simple  -error  :1  ,1.5  (123  #t  _      one line each
 * $3 bulk  !3 error  =7 txt:abc               a length, then that many bytes
 * *2 array  ~2 set  >2 push  %1 map  |1 attributes      a count, then that many values or pairs
 * </pre>
 */
final class RespReader extends Parser {
  static final String TYPES = "+-:,(#_$!=*~>%|";

  /** How much of a line is judged, to tell a value from the middle of a string. */
  private static final int MAX_JUDGED = 64;

  private final RedisConnection connection;
  private final Body string;
  private @Nullable RespValue value;
  private boolean inString;
  private boolean inChunks;

  RespReader(Channel channel, RedisConnection connection) {
    super(channel);
    this.connection = connection;
    string = new Body(channel.account());
  }

  /** Matches an array or a push that starts with a short string. */
  static Match startsArray(byte[] data, int at, int end) {
    if (data[at] != '*' && data[at] != '>') {
      return Match.NO;
    }
    int i = at + 1;
    while (i < end && i - at < 8 && Scan.isDigit(data[i])) {
      i++;
    }
    int digit = i > at + 1 ? i - 1 : i;
    return Match.prefix("#\r\n$#\r\n", data, digit, end)
        .or(Match.prefix("#\r\n$##\r\n", data, digit, end));
  }

  /** Whether the bytes that there are fit the first line of a value. */
  static boolean startsValue(byte[] data, int at, int end) {
    boolean counted = ":$!=*~>%|".indexOf(data[at]) >= 0;
    if (RdbTransfer.startsMarked(data, at, end)) {
      return true;
    }
    for (int i = at + 1; i < Math.min(end, at + MAX_JUDGED); i++) {
      byte b = data[i];
      if (b == '\r') {
        return TYPES.indexOf(data[at]) >= 0 && (i + 1 == end || data[i + 1] == '\n');
      } else if (counted ? !Scan.isDigit(b) && b != '-' && b != '?' : b >= 0 && b < ' ') {
        return false;
      }
    }
    return TYPES.indexOf(data[at]) >= 0;
  }

  @Override
  public int parse(byte[] data, int at, int end) throws Malformed {
    if (string.awaited() > 0) {
      int stop = string.read(data, at, end);
      requireNonNull(value).record(data, at, stop);
      return stop;
    }
    Match bus = value == null ? ClusterBus.startsMessage(data, at, end) : Match.NO;
    if (bus == Match.YES) {
      channel.handOver(ClusterBus::new);
    }
    int feed = bus == Match.NO ? lineFeed(data, at, end) : -1;
    if (feed < 0) {
      return at;
    }
    int stop = feed > at && data[feed - 1] == '\r' ? feed - 1 : feed;
    if (inString && stop > at) {
      throw new Malformed(Redis.NAME, "a string is longer than its length says");
    } else if (stop == at && !inString) {
      return feed + 1;
    } else if (value == null && data[at] == '$' && announcesSnapshot(data, at, stop)) {
      return feed + 1;
    }
    RespValue current = value == null ? new RespValue(channel.account()) : value;
    value = current;
    if (current.type == 0 && data[at] != '|' && !current.nested()) {
      current.type = (char) data[at];
    }
    current.record(data, at, feed + 1);
    if (!inString) {
      line(current, data, at, stop);
    } else if (inChunks) {
      inString = false;
    } else {
      endString(current);
    }
    if (current.complete()) {
      emit(current, null);
    }
    return feed + 1;
  }

  private boolean announcesSnapshot(byte[] data, int at, int end) throws Malformed {
    if (Match.prefix("$ENDOFF:", data, at, end) == Match.YES) {
      // Valkey says where a snapshot ends in the stream of commands, before it announces it.
      channel.emit(new Message(Redis.NAME, "push", Scan.string(data, at + 1, end)));
    } else if (RdbTransfer.startsMarked(data, at, end)) {
      byte[] mark = Arrays.copyOfRange(data, at + RdbTransfer.MARKED.length(), end);
      if (mark.length != RdbTransfer.MARK_SIZE) {
        throw new Malformed(Redis.NAME, "a snapshot's end mark is not 40 bytes");
      }
      channel.handOver(same -> new RdbTransfer(same, connection, mark, 0));
    } else if (connection.awaitsSnapshot()) {
      long length = count(Scan.string(data, at + 1, end));
      channel.handOver(same -> new RdbTransfer(same, connection, null, length));
    } else {
      return false;
    }
    return true;
  }

  private void line(RespValue into, byte[] data, int at, int end) throws Malformed {
    char mark = (char) data[at];
    String rest = Scan.string(data, at + 1, end);
    boolean streamed = rest.equals("?");
    if (inChunks != (mark == ';')) {
      throw new Malformed(Redis.NAME, "a streamed string is out of order");
    }
    switch (mark) {
      case '+', '-', ':', ',', '(' -> into.scalar(Payload.of(data, at + 1, end), false);
      case '#' -> into.literal(rest.equals("t") ? "true" : "false");
      case '_' -> into.nil();
      case '$', '!', '=', ';' -> {
        if (rest.equals("-1") && !inChunks) {
          into.nil();
        } else if (streamed) {
          inChunks = true;
        } else if (mark == ';' && count(rest) == 0) {
          endString(into);
        } else {
          string.expect(count(rest));
          inString = true;
        }
      }
      case '*', '~', '>', '%', '|' -> {
        if (rest.equals("-1")) {
          into.nil();
        } else {
          into.open(mark, streamed ? -1 : count(rest) * (mark == '%' || mark == '|' ? 2 : 1));
        }
      }
      default -> {
        if (mark == '.' && into.awaitsEnd()) {
          into.close();
        } else if (into.nested()
            || !Character.isLetter(data[at])
            || !connection.sendsCommands(channel, true)) {
          throw new Malformed(Redis.NAME, "not a RESP value");
        } else {
          into.inline(InlineCommand.split(data, at, end));
        }
      }
    }
  }

  private static long count(String digits) throws Malformed {
    long count = Scan.number(digits, 10);
    if (count < 0) {
      throw new Malformed(Redis.NAME, "a length is not a number");
    }
    return count;
  }

  private void endString(RespValue into) {
    inString = false;
    inChunks = false;
    into.scalar(string.take(), true);
  }

  private void emit(RespValue read, @Nullable Cutoff why) {
    value = null;
    read.finish();
    Message message = connection.message(channel, read);
    if (read.type != '_') {
      message.payload(read.payload());
    }
    channel.emit(message.shown(Message.Shown.ON_REQUEST).cut(why));
  }

  @Override
  public boolean skip(long missing) {
    if (value == null || !string.skip(missing)) {
      return false;
    }
    value.lose(missing);
    return true;
  }

  @Override
  public void abandon(Cutoff why) {
    Payload unfinished = string.take();
    if (value != null && value.cut(inString ? unfinished : null)) {
      emit(value, why);
    } else if (value != null) {
      value.finish();
      value = null;
    }
    inString = false;
    inChunks = false;
    connection.lost(channel);
  }

  @Override
  public Match resumesAt(byte[] data, int at, int end, After after) {
    if (after == After.SEGMENT && ClusterBus.startsMessage(data, at, end) == Match.YES) {
      return Match.YES;
    } else if (connection.rolesKnown() && connection.sendsCommands(channel, true)) {
      return after == After.OTHER ? Match.NO : startsArray(data, at, end);
    }
    // The values inside a reply look like replies, so only a segment's start will do.
    return Match.of(after == After.SEGMENT && startsValue(data, at, end));
  }
}
