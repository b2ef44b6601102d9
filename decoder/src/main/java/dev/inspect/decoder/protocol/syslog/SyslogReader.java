package dev.inspect.decoder.protocol.syslog;

import dev.inspect.decoder.message.parse.Body;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Scan;
import org.jspecify.annotations.Nullable;

/** Cuts a stream into entries, each after its count of octets, or ended by a line feed or a NUL. */
final class SyslogReader extends Parser {
  private final Body body;
  private boolean counted;
  private boolean inLine;

  SyslogReader(Channel channel) {
    super(channel);
    body = new Body(channel.account());
  }

  @Override
  public int parse(byte[] data, int at, int end) throws Malformed {
    if (counted) {
      int stop = body.read(data, at, end);
      if (body.awaited() == 0) {
        emit(null);
      }
      return stop;
    } else if (inLine) {
      return line(data, at, end);
    } else if (data[at] == 0 || Scan.isSpace(data[at])) {
      return at + 1;
    }
    Match match = Syslog.startsFrame(data, at, end, false);
    if (match == Match.NO) {
      throw new Malformed(Syslog.NAME, "expected a priority, such as <13>");
    } else if (match == Match.MAYBE) {
      return at;
    } else if (data[at] == '<') {
      inLine = true;
      return line(data, at, end);
    }
    int space = Scan.indexOf(data, at, end, ' ');
    body.expect(Scan.number(Scan.string(data, at, space), 10));
    counted = true;
    return space + 1;
  }

  private int line(byte[] data, int at, int end) {
    int stop = at;
    while (stop < end && data[stop] != '\n' && data[stop] != 0) {
      stop++;
    }
    body.add(data, at, Math.min(stop + 1, end));
    if (stop < end) {
      emit(null);
    }
    return Math.min(stop + 1, end);
  }

  private void emit(@Nullable Cutoff why) {
    counted = false;
    inLine = false;
    Payload entry = body.take();
    boolean sound = Syslog.starts(entry.data(), entry.at(), entry.end(), false) == Match.YES;
    channel.emit(
        (sound
                ? new SyslogEntry(entry).message()
                : Message.error(Syslog.NAME, "an entry ends inside its priority"))
            .cut(why));
  }

  @Override
  public void abandon(Cutoff why) {
    if (counted || inLine) {
      emit(why);
    }
  }

  /** The close ends a last line. */
  @Override
  public void end(byte[] data, int at, int end, boolean closed) {
    if (inLine && closed) {
      emit(null);
    }
    super.end(data, at, end, closed);
  }

  @Override
  public Match resumesAt(byte[] data, int at, int end, After after) {
    return after == After.OTHER ? Match.NO : Syslog.startsFrame(data, at, end, false);
  }
}
