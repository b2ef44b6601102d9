package dev.inspect.decoder.protocol.redis;

import dev.inspect.decoder.message.parse.Body;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Payload;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Reads the database that a primary sends to a new replica. No line ending follows it.
 *
 * <pre>
 * $length CRLF bytes            from a file
 * $EOF:mark CRLF bytes mark     as it is made
 * </pre>
 */
final class RdbTransfer extends Parser {
  static final String MARKED = "$EOF:";
  static final int MARK_SIZE = 40;

  private final RedisConnection connection;
  private final byte @Nullable [] mark;
  private final Body body;
  private boolean gapped;
  private boolean emitted;

  /** It ends at the {@code mark}, or with none after {@code length} bytes. */
  RdbTransfer(Channel channel, RedisConnection connection, byte @Nullable [] mark, long length) {
    super(channel);
    this.connection = connection;
    this.mark = mark;
    body = new Body(channel.account(), !channel.account().budget().headsOnly());
    body.expect(length);
  }

  static boolean startsMarked(byte[] data, int at, int end) {
    return Match.prefix(MARKED, data, at, end) == Match.YES;
  }

  @Override
  public int parse(byte[] data, int at, int end) {
    if (gapped && mark != null && connection.acknowledged()) {
      // The mark was among the missing bytes.
      abandon(Cutoff.GAP);
    }
    if (emitted) {
      channel.handOver(same -> new RespReader(same, connection));
      return at;
    } else if (mark == null) {
      int stop = body.read(data, at, end);
      emitIfCounted();
      return stop;
    }
    for (int i = at; i < end; i++) {
      int count = Math.min(MARK_SIZE, end - i);
      if (data[i] == mark[0] && Arrays.equals(data, i, i + count, mark, 0, count)) {
        body.add(data, at, i);
        if (count < MARK_SIZE) {
          return i;
        }
        emit(body.take(), null);
        return i + MARK_SIZE;
      }
    }
    body.add(data, at, end);
    return end;
  }

  private void emitIfCounted() {
    if (body.awaited() == 0) {
      emit(body.take(), null);
    }
  }

  private void emit(Payload database, @Nullable Cutoff why) {
    emitted = true;
    Message message = new Message(Redis.NAME, "snapshot", "snapshot").payload(database);
    channel.emit(connection.snapshot(message.shown(Message.Shown.ON_REQUEST).cut(why)));
  }

  @Override
  public boolean skip(long missing) {
    if (emitted || (mark == null && !body.skip(missing))) {
      return false;
    } else if (mark == null) {
      emitIfCounted();
    } else {
      body.lose(missing);
      gapped = true;
    }
    return true;
  }

  @Override
  public void abandon(Cutoff why) {
    if (!emitted) {
      emit(mark == null ? body.take() : body.take().withLength(Payload.UNKNOWN), why);
    }
  }

  @Override
  public Match resumesAt(byte[] data, int at, int end, After after) {
    return after == After.OTHER ? Match.NO : RespReader.startsArray(data, at, end);
  }
}
